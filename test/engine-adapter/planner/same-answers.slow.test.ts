import fc from 'fast-check';
import { defineSource, filterDomain, matchesFilters, type Filter, type Verdict } from 'relata/sdk';
import { lines, sessions } from '../../support/sessions.js';

const newSession = sessions();
const SCHEMA = 'i tinyint, l bigint, f float, d double, m decimal(5,2), s string';
const CELLS = {
  i: [-128, -1, 0, 1, 2, 127],
  l: [-1n, 0n, 1n, 2n, 9007199254740992n, 9007199254740993n],
  f: [-0, 0, 0.1, 1, Infinity, NaN],
  d: [-0, 0, 0.1, 1, -Infinity, NaN],
  m: ['-999.99', '0.10', '1.00', '1.01', '999.99'],
  s: ['', 'a', 'A', 'a ', 'a%', 'ab', 'é'],
};
const NUMBERS = [
  '-1',
  '0',
  '1',
  '1L',
  '0.1',
  '1.005',
  '0.1d',
  '0.1f',
  '1d',
  '-0.0d',
  '300',
  '-1000.5',
  '9007199254740993',
  '9007199254740992d',
  "double('nan')",
  "double('inf')",
  'null',
];
const TEXTS = ["''", "'a'", "'A'", "'ab'", "'é'", 'null'];
const PATTERNS = ["'a%'", "'%a'", "'%a%'", "'a_'", "'a\\\\%'", "'a'", "'%'"];
const VERDICTS: Record<string, (filter: Filter) => Verdict> = {
  everything: () => 'exact',
  ranges: (filter) => (filterDomain(filter) ? 'exact' : 'unsupported'),
  some: (filter) =>
    'filters' in filter || filter.op === '=' ? 'inexact' : filter.op === '<=' ? 'exact' : 'unsupported',
};

const pick = (values: readonly string[]) => fc.constantFrom(...values);
const words = (...parts: (string | fc.Arbitrary<string>)[]) =>
  fc.tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part))).map((all) => all.join(' '));

function conditions(tables: readonly string[]): fc.Arbitrary<string> {
  const column = (names: string[]) => pick(tables.flatMap((table) => names.map((name) => `${table}.${name}`)));
  const [number, text] = [column(['i', 'l', 'f', 'd', 'm']), column(['s'])];
  const [op, not] = [pick(['=', '<>', '<', '<=', '>', '>=', '<=>']), pick(['', 'not'])];
  const leaf = fc.oneof(
    { weight: 4, arbitrary: words(number, op, pick(NUMBERS)) },
    words(pick(NUMBERS), op, number),
    words(number, not, 'in (', pick(NUMBERS), ',', pick(NUMBERS), ')'),
    words(fc.oneof(number, text), 'is', not, 'null'),
    words(text, op, pick(TEXTS)),
    words(text, not, 'like', pick(PATTERNS)),
    words('length(', text, ') = 1'),
  );
  return fc.letrec<{ tree: string }>((tie) => ({
    tree: fc.oneof({ maxDepth: 2 }, leaf, words(not, '(', tie('tree'), pick(['and', 'or']), tie('tree'), ')')),
  })).tree;
}

const key = pick(['a.i = b.i', 'a.d = b.d', 'a.s = b.s', 'a.i = b.l', 'a.i <=> b.i']);
const QUERIES = fc.oneof(
  words('select * from t a where', conditions(['a'])),
  words(
    'select * from t a',
    pick(['', 'left', 'right', 'full']),
    'join u b on',
    key,
    'and',
    conditions(['a', 'b']),
    'where',
    conditions(['a', 'b']),
  ),
  words(
    'select * from t a',
    pick(['semi', 'anti']),
    'join u b on',
    key,
    'and',
    conditions(['a', 'b']),
    'where',
    conditions(['a']),
  ),
  words(
    'select i, l, m, s from (select * from t',
    pick(['union all', 'union', 'except', 'intersect all']),
    'select * from u) a where',
    conditions(['a']),
  ),
  words(
    'select * from (select i, s, max(l) l, min(f) + 0 f, max(d) + 0 d, sum(m) m from t group by i, s) a where',
    conditions(['a']),
  ),
  words('select * from (select *, count(*) over (partition by i, s) n from t) a where', conditions(['a'])),
);

test.each(Object.keys(VERDICTS))(
  'pushdown to a source that takes %s never changes an answer',
  async (kind) => {
    const [on, off] = [await newSession(), await newSession({ 'relata.pushdown.enabled': false })];
    const row = fc.record(
      Object.fromEntries(
        Object.entries(CELLS).map(([name, cells]) => [name, fc.constantFrom<unknown>(null, ...cells)]),
      ),
    );
    let dropped = 0;
    for (const [seed, name] of ['t', 'u'].entries()) {
      const rows = await on.createDataFrame(fc.sample(row, { seed, numRuns: 40 }), SCHEMA).collect();
      const buildScan = ({ filters }: { filters: readonly Filter[] }) =>
        rows.filter((each) => matchesFilters(filters, each) || !++dropped);
      const source = defineSource({
        createRelation: () => ({ schema: SCHEMA, prunes: true, verdict: VERDICTS[kind], buildScan }),
      });
      for (const session of [on, off])
        session.registerSource(name, source).read.format(name).load().createOrReplaceTempView(name);
    }
    const property = async (query: string) => {
      expect((await lines(on.sql(query))).sort()).toEqual((await lines(off.sql(query))).sort());
    };
    await fc.assert(fc.asyncProperty(QUERIES, property), {
      seed: kind.length,
      numRuns: Number(process.env.RUNS ?? 150),
    });
    expect(dropped).toBeGreaterThan(100);
  },
  600_000,
);
