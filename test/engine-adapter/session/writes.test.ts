import { rowsOf, type Relation, type Row, type ScanTask, type WriteJob } from 'relata/sdk';
import { lines, sessions } from '../../support/sessions.js';

const newSession = sessions();

/** A store that shows each row as soon as it is written, and logs the protocol. */
async function store(job: Partial<WriteJob> = {}, failAt: (row: Row, attempt: number) => boolean = () => false) {
  const session = await newSession({ 'spark.executor.cores': 1 });
  const rows: Row[] = [{ n: 1 }, { n: 2 }];
  const log: string[] = [];
  const relation: Relation = {
    name: 't',
    schema: 'n int',
    partitions: () => [1, 0],
    buildScan: ({ partition }: ScanTask) => rows.filter(({ n }) => (n as number) % 2 === partition),
    insert: () => ({
      begin: () => void log.push('begin'),
      createWriter: ({ partition, attempt }) => ({
        write(batch) {
          for (const row of rowsOf(batch)) {
            if (failAt(row, attempt)) throw new Error('disk full');
            rows.push(row);
          }
        },
        commit: () => (log.push(`commit ${partition}`), { rows: 1, message: partition }),
        abort: () => void log.push(`abort ${partition}`),
      }),
      commit: (messages) => void log.push(`commit [${messages}]`),
      abort: () => void log.push('abort'),
      ...job,
    }),
  };
  const table = session
    .registerSource('store', { createRelation: () => relation })
    .read.format('store')
    .load();
  const copy = session
    .registerSource('copy', { createRelation: () => relation })
    .read.format('copy')
    .load();
  return { session, table, copy, rows, log };
}

test('a job commits with its writers’ messages, and counts what they acknowledged', async () => {
  const { copy, log } = await store();
  expect(await copy.write.format('store').mode('append').save()).toEqual({ rows: 2 });
  expect(log).toEqual(['begin', 'commit 0', 'commit 1', 'commit [0,1]']);
});

test('a failed writer aborts, then the job does, and nothing is retried', async () => {
  const { copy, log } = await store({}, ({ n }) => n === 2);
  await expect(copy.write.format('store').mode('append').save()).rejects.toMatchObject({
    code: 'WRITE_FAILED',
    message: 'Writing to store t failed: disk full',
  });
  expect(log).toEqual(['begin', 'commit 0', 'abort 1', 'abort']);
});

test('a partition of a repeatable job is written again', async () => {
  const { copy, log } = await store({ repeatable: true }, ({ n }, attempt) => n === 2 && attempt === 0);
  await copy.write.format('store').mode('append').save();
  expect(log).toEqual(['begin', 'commit 0', 'abort 1', 'commit 1', 'commit [0,1]']);
});

test('a write from a read of the same table does not read its own rows', async () => {
  const { table, rows } = await store();
  await table.selectExpr('n + 11 as n').write.format('store').mode('append').save();
  expect(rows.map(({ n }) => n)).toEqual([1, 2, 12, 13]);
});

test.each([
  ['n', 'errorifexists', {}, 'TABLE_OR_VIEW_ALREADY_EXISTS'],
  ['n', 'overwrite', {}, 'UNSUPPORTED_FEATURE'],
  ['n', 'append', { operation: 'upsert' }, 'UNSUPPORTED_FEATURE'],
  ['n as m', 'append', {}, 'COLUMN_NOT_FOUND'],
  ['cast(n as string) as n', 'append', {}, 'INCOMPATIBLE_DATA_FOR_TABLE.CANNOT_SAFELY_CAST'],
])('writing %s in mode %s with %j is refused before anything begins', async (column, mode, options, code) => {
  const { copy, log } = await store();
  await expect(copy.selectExpr(column).write.format('store').options(options).mode(mode).save()).rejects.toMatchObject({
    code,
  });
  expect(log).toEqual([]);
});

test('values are cast to the table’s types, and one that does not fit fails the write', async () => {
  const { session, rows } = await store();
  await session.sql('create temporary view t using store');
  await session.sql('insert into t values (7L)');
  await expect(session.sql('insert into t values (3000000000)')).rejects.toThrow('3000000000 does not fit');
  await expect(session.sql('insert into t values (1, 2)')).rejects.toThrow('2 columns');
  expect(rows.at(-1)).toEqual({ n: 7 });
  expect(await lines(session.sql('select count(*) from t'))).toEqual(['3']);
});
