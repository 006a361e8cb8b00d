import { setTimeout as sleep } from 'node:timers/promises';
import type { DataFrame, Progress } from 'relata';
import { createBatch, createColumn, RelataError, toSchema, types, type Relation, type ScanTask } from 'relata/sdk';
import { lines, sessions } from '../../support/sessions.js';

const newSession = sessions();
const numbers = (from: number, count: number) => Array.from({ length: count }, (_, i) => ({ n: from + i }));

async function frameOf(relation: Partial<Relation>, conf = {}, listeners = {}) {
  const session = await newSession(conf, listeners);
  return session
    .registerSource('source', { createRelation: () => ({ schema: 'n int', ...relation }) })
    .read.format('source')
    .load();
}

async function iterated(frame: DataFrame) {
  const rows = [];
  for await (const row of frame) rows.push(row);
  return rows;
}

const CONSUMERS: Record<string, (frame: DataFrame) => Promise<object[]>> = {
  collect: (frame) => frame.collect(),
  'a loop': iterated,
  'a loop over a filter': (frame) => iterated(frame.where('n + 1 > 0')),
  'a sort': (frame) => frame.orderBy('n').collect(),
  'a limit': (frame) => frame.limit(1000).collect(),
  'a cache': (frame) => frame.cache().collect(),
};

describe.each(Object.entries(CONSUMERS))('for %s', (_, consume) => {
  test('a partition that fails midway is read again, with no row lost, doubled or moved', async () => {
    let failures = 0;
    const frame = await frameOf({
      partitions: () => [0, 100, 200],
      async *buildScan({ partition }: ScanTask) {
        const from = partition as number;
        const firstPage = 10 + failures * 7;
        yield numbers(from, firstPage);
        await sleep(from === 0 ? 5 : 0);
        if (from === 100 && ++failures < 3) throw new Error('connection reset');
        yield numbers(from + firstPage, 100 - firstPage);
      },
    });
    expect(await consume(frame)).toEqual(numbers(0, 300));
    expect(failures).toBe(3);
  });

  test('a partition that keeps failing fails the query, after the set number of attempts', async () => {
    let attempts = 0;
    const buildScan = () => Promise.reject(new Error(`down ${++attempts}`));
    const failure = { code: 'READ_FAILED', message: 'Reading source failed: down 2' };
    await expect(consume(await frameOf({ buildScan }, { 'spark.task.maxFailures': 2 }))).rejects.toMatchObject(failure);
  });
});

test('a loop fails, rather than guess, when the second read gives another order; collect starts again', async () => {
  let reads = 0;
  const frame = await frameOf({
    async *buildScan() {
      if (++reads % 2 === 0) return yield* [{ n: 2 }, { n: 1 }];
      yield { n: 1 };
      throw new Error('connection reset');
    },
  });
  await expect(iterated(frame)).rejects.toThrow(/connection reset.*cannot resume/);
  expect(await lines(frame)).toEqual(['2', '1']);
});

test('an error that says it is final is not retried', async () => {
  let attempts = 0;
  const frame = await frameOf({ buildScan: () => Promise.reject(new RelataError('DENIED', `no ${++attempts}`)) });
  await expect(frame.count()).rejects.toMatchObject({ code: 'DENIED', message: 'no 1' });
});

test('partitions run at the same time, up to the executors’ cores', async () => {
  let [running, most] = [0, 0];
  async function* buildScan({ partition }: ScanTask) {
    most = Math.max(most, ++running);
    await sleep(10);
    running--;
    yield { n: partition };
  }
  const frame = await frameOf({ partitions: () => [0, 1, 2, 3, 4, 5, 6, 7], buildScan }, { 'spark.executor.cores': 3 });
  expect([await frame.collect(), most]).toEqual([numbers(0, 8), 3]);
});

describe('an endless source', () => {
  async function endless() {
    const seen = { rows: 0, open: 0 };
    function* buildScan() {
      seen.open++;
      try {
        for (;;) yield { n: seen.rows++ };
      } finally {
        seen.open--;
      }
    }
    return { seen, frame: await frameOf({ buildScan }) };
  }

  test('is held back by a slow consumer, and closed when the loop ends', async () => {
    const { seen, frame } = await endless();
    for await (const row of frame.where('n % 2 = 1')) {
      await sleep(100);
      expect([row, seen.open]).toEqual([{ n: 1 }, 1]);
      break;
    }
    expect(seen.open).toBe(0);
    expect(seen.rows).toBeLessThan(40_000);
  });

  test('gives just the rows of a limit, even under a filter or an aggregate', async () => {
    const { seen, frame } = await endless();
    expect([await frame.take(3), seen.rows]).toEqual([numbers(0, 3), 3]);
    expect(await frame.limit(5).count()).toBe(5);
    expect(await frame.where('n % 1000 = 0').isEmpty()).toBe(false);
    expect(await frame.where('n % 1000 = 0').limit(2).selectExpr('n + 1').collect()).toHaveLength(2);
    expect(seen.open).toBe(0);
  });

  test.each(['collect', 'count'] as const)('is closed when %s is cancelled', async (action) => {
    const { seen, frame } = await endless();
    await expect(frame[action]({ signal: AbortSignal.timeout(150) })).rejects.toMatchObject({ code: 'CANCELLED' });
    expect(seen.open).toBe(0);
  });
});

test('closing the session ends a scan that ignores its signal, and a loop that was left open', async () => {
  const session = await newSession();
  session.registerSource('stuck', {
    createRelation: () => ({ schema: 'n int', buildScan: () => new Promise(() => {}) }),
  });
  const stuck = expect(session.read.format('stuck').load().collect()).rejects.toMatchObject({ code: 'SESSION_CLOSED' });
  const rows = session.range(1e9).batches();
  await rows.next();
  await session.close();
  await stuck;
  await expect(rows.next()).rejects.toMatchObject({ code: 'SESSION_CLOSED' });
  await expect(session.sql('select 1')).rejects.toMatchObject({ code: 'SESSION_CLOSED' });
});

const notUtf8 = createColumn(types.string, { length: 2, offsets: Int32Array.of(0, 1, 2), values: Buffer.from('é') });
test.each([
  ['a value of the wrong type', { buildScan: () => [{ n: 'one' }] }, 'INVALID_VALUE', /Reading source.*"n".*'one'/],
  [
    'NULL in a column that is not null',
    { schema: 'n int not null', buildScan: () => [{}] },
    'NOT_NULL_ASSERT_VIOLATION',
    /"n"/,
  ],
  ['rows as arrays', { buildScan: () => [[1]] }, 'INVALID_CONNECTOR', /an object/],
  [
    'a batch of another type',
    { buildScan: () => [createBatch(toSchema('n string'), [notUtf8], 2)] },
    'SCHEMA_MISMATCH',
    /"n"/,
  ],
  [
    'half a character',
    { schema: 'n string', buildScan: () => [createBatch(toSchema('n string'), [notUtf8], 2)] },
    'INVALID_VALUE',
    /UTF-8/,
  ],
  [
    'a partition that JSON would alter',
    { partitions: () => [{ from: NaN }], buildScan: () => [] },
    'INVALID_CONNECTOR',
    /"from"/,
  ],
])('a source that gives %s is refused', async (_, relation, code, message) => {
  await expect((await frameOf(relation as never)).collect()).rejects.toMatchObject({
    code,
    message: expect.stringMatching(message),
  });
});

test('progress counts rows and partitions, and ends', async () => {
  const reports: Progress[] = [];
  const relation = { partitions: () => [0, 1], buildScan: () => numbers(0, 5) };
  await (await frameOf(relation, {}, { onProgress: (progress: Progress) => reports.push(progress) })).count();
  expect(reports.at(-1)).toEqual({ rows: 10, partitionsDone: 2, partitions: 2, done: true });
});
