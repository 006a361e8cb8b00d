import fc from 'fast-check';
import { compareValues } from 'relata/sdk';
import { describeOn, describeOnBoth, lines } from './databases.js';

const on = (op, value, column = 's') => ({ op, column, value });

describeOnBoth('pushdown', (db) => {
  test('text is compared by its bytes, whatever the collation', async () => {
    const table = await db.create(
      `s varchar(9) ${db.pick('collate utf8mb4_general_ci', 'collate "en-US-x-icu"')}`,
      "('fig'), ('FIG'), ('fig '), ('v1-x'), ('Zed')",
    );
    expect(await db.sql(`select count(*) from ${table} where s < 'a'`)).toEqual(['0']);
    expect(await db.pushed(table, on('=', 'fig'))).toEqual(['fig']);
    expect(await db.pushed(table, { op: 'not', filter: on('=', 'fig') })).toEqual(['FIG', 'Zed', 'fig ', 'v1-x']);
    expect(await db.pushed(table, on('startsWith', 'v1-'))).toEqual(['v1-x']);
    expect(await db.pushed(table, on('<', 'a'))).toEqual(['FIG', 'Zed']);
  });

  test.each(
    db.pick(
      [
        "set sql_mode = ''",
        "set sql_mode = 'NO_BACKSLASH_ESCAPES,ANSI,EMPTY_STRING_IS_NULL,HIGH_NOT_PRECEDENCE'",
        'set names latin1',
      ],
      [
        'set standard_conforming_strings = on',
        'set standard_conforming_strings = off',
        "set client_encoding = 'LATIN1'",
      ],
    ),
  )("users' text stays text after %s", async (sessionInitStatement) => {
    const texts = ['5%_off', '50 off', 'C:\\new', "x' or '1'='1", '\\', '!é?', ''];
    const table = await db.create('s varchar(20)');
    for (const bulkLoad of [true, false]) {
      await db.write(
        table,
        's string',
        texts.map((s) => ({ s })),
        { sessionInitStatement, bulkLoad, mode: 'overwrite' },
      );
      expect(await db.held(table)).toEqual([...texts].sort());
    }
    expect(await db.pushed(table, on('startsWith', '5%_'), { sessionInitStatement })).toEqual(['5%_off']);
    expect(await db.pushed(table, on('endsWith', '\\'), { sessionInitStatement })).toEqual(['\\']);
    expect(await db.pushed(table, on('contains', '!'), { sessionInitStatement })).toEqual(['!é?']);
    for (const text of texts) expect(await db.pushed(table, on('=', text), { sessionInitStatement })).toEqual([text]);
  });

  test('a single-precision value finds its row', async () => {
    const table = await db.create(`x ${db.pick('float', 'real')}`, '(0.1), (0.2)');
    const [{ x }] = await db.read(table).orderBy('x').collect();
    expect(await db.pushed(table, on('=', x, 'x'))).toEqual([String(Math.fround(0.1))]);
  });

  test('an AND under an OR is pushed whole or not at all', async () => {
    const table = await db.create('a int, b time, c int', "(1, '10:00:00', 0)");
    const filter = {
      op: 'or',
      filters: [{ op: 'and', filters: [on('=', 1, 'a'), on('endsWith', 'y', 'b')] }, on('=', 7, 'c')],
    };
    expect((await db.open(table)).verdict(filter)).toBe('unsupported');
    expect(await db.read(table).where("(a = 1 and b like '%y') or c = 7").collect()).toEqual([]);
  });

  test('a list of 10,000 keys gives just its rows', async () => {
    const table = await db.create(
      'n bigint, s varchar(9) primary key',
      `select seq, concat('k', seq) from ${db.series(30_000)}`,
    );
    const keys = Array.from({ length: 10_000 }, (_, i) => i * 3 + 1);
    const wanted = keys.map((n) => `${n}|k${n}`).sort();
    expect(await db.pushed(table, { op: 'in', column: 'n', values: keys.map(BigInt) })).toEqual(wanted);
    expect(await db.pushed(table, { op: 'in', column: 's', values: [...keys.map((n) => `k${n}`), 'K2'] })).toEqual(
      wanted,
    );
  });

  describe('on awkward rows', () => {
    let opened, rows;
    beforeAll(async () => {
      const [texts, numbers] = [
        ['fig', 'FIG', 'fig ', 'Zed', 'é', '😀', '～', '', null],
        [9223372036854775807n, -7n, 0n, null],
      ];
      const all = texts.flatMap((s, i) =>
        numbers.map((n, j) => ({ s, n, i: (i * j) % 3 || null, x: [0.5, -1.5, null][(i + j) % 3] })),
      );
      const table = await db.create(`s varchar(9), n bigint, i int, x ${db.pick('float', 'real')}`);
      await db.write(table, 's string, n bigint, i int, x float', all);
      [opened, rows] = [await db.open(table), all];
    });
    const column = fc.constantFrom('s', 'n', 'i', 'x');

    test("top-N gives Spark's first rows", () => {
      const key = fc.record({ column, descending: fc.boolean(), nullsFirst: fc.boolean() });
      const property = fc.asyncProperty(
        fc.array(key, { minLength: 1, maxLength: 3 }),
        fc.integer({ min: 1, max: 30 }),
        async (orderBy, limit) => {
          const by = ({ column, descending, nullsFirst }, a, b) =>
            a[column] === null || b[column] === null
              ? (+(b[column] === null) - +(a[column] === null)) * (nullsFirst ? 1 : -1)
              : compareValues(a[column], b[column]) * (descending ? -1 : 1);
          const first = rows
            .toSorted((a, b) => orderBy.reduce((order, each) => order || by(each, a, b), 0))
            .slice(0, limit);
          const keysOf = (some) => lines(some.map((row) => orderBy.map((each) => row[each.column])));
          expect(opened.relation.sorts(orderBy)).toBe(true);
          expect(keysOf((await db.scan(opened, { orderBy, limit })).flat())).toEqual(keysOf(first));
        },
      );
      return fc.assert(property, { seed: 1, numRuns: 60 });
    });

    test.each(['s', 'n', 'i', 'x'])("groups by %s and their aggregates are Spark's", async (key) => {
      const asked = [
        ['count'],
        ['count', 's'],
        ['sum', 'n'],
        ['sum', 'i'],
        ['min', 's'],
        ['max', 's'],
        ['max', 'x'],
        ['min', 'i'],
      ];
      const aggregation = {
        groupBy: [key],
        aggregates: asked.map(([op, column], i) => ({ op, column, name: `a${i}` })),
      };
      const { type } = opened.schema.fields.find(({ name }) => name === key);
      const schema = `${key} ${type}, a0 bigint, a1 bigint, a2 decimal(38,0), a3 decimal(38,0), a4 string, a5 string, a6 float, a7 int`;
      const expected = [...new Set(rows.map((row) => row[key]))].map((value) => [
        value,
        ...asked.map(([op, column]) => {
          const values = rows
            .filter((row) => row[key] === value)
            .map((row) => (column ? row[column] : 1))
            .filter((each) => each !== null)
            .sort(compareValues);
          if (op === 'count' || values.length === 0) return op === 'count' ? values.length : null;
          return op === 'sum' ? values.reduce((sum, each) => sum + BigInt(each), 0n) : values.at(op === 'min' ? 0 : -1);
        }),
      ]);
      expect(opened.relation.aggregates(aggregation)).toBe(true);
      expect(lines((await db.scan(opened, { schema, aggregation })).flat())).toEqual(lines(expected));
    });
  });

  test("statistics are the server's estimates", async () => {
    const table = await db.create('n int primary key', `select seq from ${db.series(5000)}`);
    await db.sql(`analyze ${db.pick('table', '')} ${table}`);
    const { rows, bytes } = (await db.open(table)).relation.statistics();
    expect([rows > 2500, rows < 10_000, bytes > 20_000]).toEqual([true, true, true]);
  });

  test('each kind of pushdown can be turned off', async () => {
    const off = { pushDownPredicate: false, pushDownLimit: false, pushDownAggregate: false };
    const { relation } = await db.open(await db.create('s int'), off);
    const offers = [relation.limits, relation.sorts([]), relation.aggregates({ groupBy: ['s'], aggregates: [] })];
    expect([relation.verdict(on('=', 1)), ...offers]).toEqual(['unsupported', false, false, false]);
  });
});

describeOn('mariadb', 'pushdown of its own', (db) => {
  test("a character that the column's set lacks matches nothing", async () => {
    const table = await db.create('s varchar(9) character set latin1', "('?'), ('ñ')");
    expect(await db.pushed(table, { op: 'in', column: 's', values: ['名', 'ñ'] })).toEqual(['ñ']);
  });

  test("a filter does not split the groups of the user's query", async () => {
    const table = await db.create('s varchar(9)', "('fig'), ('FIG')");
    const query = `select s, count(*) n from ${table} group by s`;
    expect(await db.pushed(undefined, { op: 'in', column: 's', values: ['fig', 'x'] }, { query })).toEqual(['fig|2']);
  });

  test('long text, which the server sorts by its start, is not sorted there', async () => {
    const { relation } = await db.open(await db.create('s text'));
    expect(relation.sorts([{ column: 's', descending: false, nullsFirst: true }])).toBe(false);
  });
});

describeOn('postgresql', 'pushdown of its own', (db) => {
  test('NaN is above every number, with pushdown on and off', async () => {
    const table = await db.create('x float8', "(2), ('NaN')");
    expect(await db.pushed(table, on('>', 5, 'x'))).toEqual(['NaN']);
    expect(await db.read(table, { pushDownPredicate: false }).where('x > 5').collect()).toEqual([{ x: NaN }]);
  });
});
