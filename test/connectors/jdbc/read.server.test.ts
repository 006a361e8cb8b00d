import { readFile } from 'node:fs/promises';
import { jest } from '@jest/globals';
import { DefaultSource } from 'relata/connectors/jdbc';
import { run } from '../../services/install.js';
import { describeOnBoth, failureOf, lines } from './databases.js';

const ROOT = new URL('../../..', import.meta.url).pathname;

describeOnBoth('reads', (db) => {
  // explain prints what it gives.
  beforeAll(() => void jest.spyOn(console, 'log').mockImplementation(() => {}));
  const account = () => ({ user: db.server.user, password: db.server.password });
  const parts = async (table, options) => (await db.scan(await db.open(table, options))).map(lines);
  const script = (code, env) =>
    run(process.execPath, ['--input-type=module', '-e', code], {
      cwd: ROOT,
      env: { ...process.env, ...env },
      timeout: 40_000,
    });

  test('bounds split the read and never filter it, and the first range takes the NULLs', async () => {
    const table = await db.create('p int', '(null), (-50), (5), (500)');
    expect(await parts(table, { partitionColumn: 'P', lowerBound: 0, upperBound: 10, numPartitions: 3 })).toEqual([
      ['-50', 'NULL'],
      ['5'],
      ['500'],
    ]);
    expect(await db.session.read.jdbc(db.server.url, table, 'p', 0, 10n, 3, account()).count()).toBe(4);
  });

  test.each([
    ['bigint', ['-9223372036854775808', '0', '9223372036854775807']],
    ['decimal(30,1)', ['-0.5', '500000000000000000000000.5', '999999999999999999999999.5']],
    ['double precision', ['-1.5', '50.5', '100.5']],
    ['date', ['0001-01-01', '5000-01-01', '9999-12-31']],
    [
      db.pick('datetime(6)', 'timestamp'),
      ['2030-03-10 02:30:00.000001', '2030-03-10 02:30:00.000005', '2030-03-10 02:30:00.000009'],
    ],
    [db.pick('timestamp null', 'timestamptz'), ['2001-01-01 00:00:00', '2002-01-01 00:00:00', '2003-01-01 00:00:00']],
  ])('the bounds of a %s column are looked up', async (type, values) => {
    const table = await db.create(`p ${type}`, values.map((value) => `('${value}')`).join());
    expect((await parts(table, { partitionColumn: 'p', numPartitions: 3 })).map(({ length }) => length)).toEqual([
      1, 1, 1,
    ]);
  });

  test.each([undefined, '(null)', '(7), (7)'])('a column with no span is one partition: %s', async (values) => {
    const table = await db.create('p int', values);
    expect(await parts(table, { partitionColumn: 'p', numPartitions: 3 })).toEqual([await db.held(table)]);
  });

  test('a partitioned subquery keeps its ORDER BY and LIMIT', async () => {
    const table = await db.create('id int', `select seq from ${db.series(50)}`);
    const [query, split] = [
      `select id from ${table} order by id desc limit 3`,
      { partitionColumn: 'id', numPartitions: 2 },
    ];
    expect(await parts(`(${query}) t`, split)).toEqual([['48'], ['49', '50']]);
    expect(await db.lines(undefined, { query: `${query} -- the last`, ...split })).toEqual(['48', '49', '50']);
  });

  test('each predicate is a partition, within which filters still hold', async () => {
    const table = await db.create('id int', '(1), (2), (3), (4)');
    const predicates = ['id = 1 or id = 2', 'id > 3'];
    expect(await parts(table, { predicates: JSON.stringify(predicates) })).toEqual([['1', '2'], ['4']]);
    const frame = db.session.read.jdbc(db.server.url, table, predicates, account());
    expect(lines(await frame.where('id > 1').collect())).toEqual(['2', '4']);
  });

  test('a missing table, bad SQL and an error in mid-result are told in the words of the server', async () => {
    const table = await db.create('id int', `select seq from ${db.series(9000)}`);
    expect(await failureOf(db.lines(`${table}x`))).toMatchObject({
      code: 'TABLE_OR_VIEW_NOT_FOUND',
      message: expect.stringContaining(`Did you mean`),
    });
    expect((await failureOf(db.lines(undefined, { query: 'select nope' }))).message).toMatch(/says: .*nope/);
    const query = `select (select id from ${table} b where a.id = 9000 and b.id < 3) v from (select id from ${table} where id > 8990) a`;
    expect(await failureOf(db.lines(undefined, { query }))).toMatchObject({
      retryable: false,
      message: expect.stringMatching(/more than (1|one) row/),
    });
  });

  test('a column whose type changed after the load is an error', async () => {
    const table = await db.create('v int', '(1)');
    const opened = await db.open(table);
    await db.sql(`alter table ${table} ${db.pick('modify v double', 'alter v type real')}`);
    expect((await failureOf(db.scan(opened))).code).toBe('SCHEMA_MISMATCH');
  });

  test('as a catalog it names, lists and drops tables', async () => {
    const name = `${db.newName()} "a.b\` c`;
    const named = DefaultSource.tableOptions([db.pick('test', 'public'), name], { url: db.server.url });
    await db.write(named.dbtable, 'id int', [{ id: 1 }]);
    const options = DefaultSource.options.parse(db.options(named.dbtable));
    expect(await DefaultSource.listTables(options, [], db.context)).toContain(name);
    expect(await DefaultSource.listNamespaces(options, db.context)).toContain(db.pick('test', 'public'));
    expect(await db.held(named.dbtable)).toEqual(['1']);
    await DefaultSource.dropTable(options, db.context);
    expect(await DefaultSource.listTables(options, [db.pick('test', 'public')], db.context)).not.toContain(name);
  });

  test('through a session, a join sends its keys, and top-N and aggregates run in the server', async () => {
    const table = await db.create('id int primary key, g int', `select seq, seq % 3 from ${db.series(100_000)}`);
    await db.sql(`analyze ${db.pick('table', '')} ${table}`);
    const { url, user, password } = db.server;
    for (const [key, value] of Object.entries({ '': 'jdbc', '.url': url, '.user': user, '.password': password })) {
      db.session.conf.set(`relata.catalog.shop${key}`, value);
    }
    db.session.createDataFrame([{ id: 7 }, { id: 8 }], 'id int').createOrReplaceTempView('wanted');
    const cases = [
      [`select t.* from wanted join shop.${table} t using (id)`, ['7|1', '8|2']],
      [`select id from shop.${table} order by id desc limit 2`, ['100000', '99999']],
      [`select g, count(*), sum(id) from shop.${table} where id < 7 and g > 0 group by g`, ['1|2|5', '2|2|7']],
    ];
    for (const [query, expected] of cases) {
      const frame = await db.session.sql(query);
      expect(lines(await frame.collect())).toEqual(expected);
      expect(await frame.explain('analyze')).toMatch(/Scan jdbc.*?rows: 2\b/s);
    }
  });

  test.each(['Asia/Tokyo', 'America/New_York'])(
    'under TZ=%s dates and times stay, only one driver is loaded, and a script that closes nothing exits',
    async (TZ) => {
      const table = await db.create(
        `d date, t ${db.pick('datetime', 'timestamp')}`,
        "('2030-01-01', '2030-03-10 02:30:00')",
      );
      const code = `
        import { createRequire } from 'node:module';
        import { createSession } from 'relata';
        const read = (await createSession()).read.format('jdbc').options(${JSON.stringify(db.options(table))});
        const rows = await read.load().where("d = date '2030-01-01' and t = timestamp_ntz '2030-03-10 02:30:00'").collect();
        await read.option('dbtable', '(select seq from ${db.series(5_000_000)}) t').load().batches()[Symbol.asyncIterator]().next();
        const loaded = Object.keys(createRequire(import.meta.url).cache).join();
        const last = performance.now();
        process.on('exit', () => console.log(JSON.stringify([rows, /mysql2/.test(loaded), /pg-protocol/.test(loaded), performance.now() - last < 9000])));`;
      const printed = await script(code.replace('import.meta.url', "process.cwd() + '/'"), { TZ });
      expect(JSON.parse(printed)).toEqual([
        [{ d: '2030-01-01', t: '2030-03-10T02:30:00' }],
        db.pick(true, false),
        db.pick(false, true),
        true,
      ]);
    },
  );

  test('the example in docs/jdbc.md runs', async () => {
    const [, code] = /```ts\n(.*?)```/s.exec(await readFile(`${ROOT}docs/jdbc.md`, 'utf8'));
    const table = db.newName();
    const env = { DB_URL: db.server.url, DB_USER: db.server.user, DB_PASSWORD: db.server.password };
    expect(await script(code.replaceAll("'stock'", `'${table}'`), env)).toMatch(/fig\s*\|\s*9/);
    expect(await db.held(table)).toEqual(['fig|9', 'lime|1', 'pear|5']);
  });
});
