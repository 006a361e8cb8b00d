import { checkConformance, formatReport, type Harness } from 'relata/conformance';
import { defineSource, defineTypeMapping, type Row, type Schema } from 'relata/sdk';
import { planRun } from '../../../sdk/conformance/run.js';

const ROWS = [
  { id: 1, name: 'fig' },
  { id: 2, name: 'FIG' },
  { id: 3, name: null },
];

function fixed(scan: object): Harness {
  const source = defineSource({
    createRelation: () => ({ schema: 'id int, name string', buildScan: () => ROWS, ...scan }),
  });
  return { name: 'fixed', source, options: () => ({}), rows: ROWS };
}

/** A read-only connector, over a store with no keys that only the harness can fill. */
function loaded(stored: (row: Row, store: (string | undefined)[]) => Row, more: Partial<Harness> = {}): Harness {
  const tables = new Map<string, { schema: Schema; rows: Row[] }>();
  const source = defineSource({
    types: defineTypeMapping('the store', [
      { store: 'int', type: 'int' },
      { store: 'double', type: 'double' },
      { store: 'unsigned', type: 'smallint', readOnly: true },
    ]),
    createRelation: ({ table }) => ({ ...tables.get(table!)!, buildScan: () => tables.get(table!)!.rows }),
  });
  return {
    name: 'loaded',
    source,
    options: ({ name }) => ({ table: name }),
    create: ({ name, fields }) => tables.set(name, { schema: { fields }, rows: [] }),
    load: ({ name, fields }, rows) => {
      const stores = fields.map((field) => field.store);
      tables.get(name)!.rows.push(...rows.map((row) => stored(row, stores)));
    },
    ...more,
  };
}

const mapValues = (row: Row, change: (value: Row[string], i: number) => Row[string]) =>
  Object.fromEntries(Object.entries(row).map(([name, value], i) => [name, change(value, i)]));

function runOne(harness: Harness, title: string) {
  return planRun(harness, { seed: 1 })
    .checks.find((check) => check.title.startsWith(title))!
    .run();
}

test('a bare source with a fixed table passes the reads, and is offered nothing else', async () => {
  const report = await checkConformance(fixed({}), { seed: 1 });
  expect(report).toMatchObject({ version: 1, connector: 'fixed', seed: 1, passed: true });
  const passed = report.results.filter(({ status }) => status === 'pass').map(({ capability }) => capability);
  expect([...new Set(passed)]).toEqual(['reads', 'partitions', 'stopping']);
  expect(formatReport(report)).toContain('  not offered  other columns stay in the store: the relation does not set');
});

test('a filter that a fixed table ignores is caught, and its rows are shown', async () => {
  const report = await checkConformance(fixed({ verdict: () => 'exact' }), { seed: 1 });
  expect(report.passed).toBe(false);
  expect(formatReport(report)).toMatch(/FAIL +each operator.*\n +filter: id IS NULL .*\n.*\n +rows: \{id: 1\}/);
});

test("a type that only the store's client can make is tried, and the values that it refuses are listed", async () => {
  const unsigned = loaded((row, stores) =>
    mapValues(row, (value, i) => {
      if (stores[i] === 'unsigned' && (value as number) < 0) throw new Error('Out of range');
      return value;
    }),
  );
  expect(await runOne(unsigned, 'types: smallint (unsigned)')).toMatchObject({
    status: 'pass',
    notes: ['refuses -1, -7, -32768'],
  });
});

test('a store with no keys that loses an empty line is caught', async () => {
  const harness = loaded((row) => row);
  const load: Harness['load'] = (table, rows) =>
    harness.load!(
      table,
      rows.filter((row) => Object.values(row).some((value) => value !== null)),
    );
  expect((await runOne(harness, 'types: a table of one')).status).toBe('pass');
  expect((await runOne({ ...harness, load }, 'types: a table of one')).notes[0]).toMatch(
    /lost whose only value is NULL/,
  );
});

describe('a known limit', () => {
  const knownLimits = [{ reason: 'No negative zero', applies: (value: unknown) => Object.is(value, -0) }];
  const noSign = (row: Row) => mapValues(row, (value) => (value === 0 ? 0 : value));

  test('excuses its value, and the report shows both', async () => {
    expect((await runOne(loaded(noSign), 'types: double')).status).toBe('fail');
    expect(await runOne(loaded(noSign, { knownLimits }), 'types: double')).toMatchObject({
      status: 'pass',
      notes: ['known limit, for -0: No negative zero'],
    });
    const report = await checkConformance({ ...fixed({}), knownLimits });
    expect(formatReport(report)).toContain('known limits\n  No negative zero');
  });

  test('excuses no other value', async () => {
    const noNaN = (row: Row) => mapValues(noSign(row), (value) => (Number.isNaN(value) ? null : value));
    const { notes } = await runOne(loaded(noNaN, { knownLimits }), 'types: double');
    expect(notes[0]).toBe('Loading NaN: NaN came back as NULL.');
  });

  test('cannot excuse an ordinary value', async () => {
    const floors = (row: Row) => mapValues(row, (value) => Math.floor(value as number));
    const harness = loaded(floors, { knownLimits: [{ reason: 'Anything', applies: () => true }] });
    expect((await runOne(harness, 'types: double')).status).toBe('fail');
  });
});

test('a store that is down fails the run rather than seem to refuse everything', async () => {
  const report = await checkConformance(
    loaded((row) => row, { create: () => Promise.reject(new Error('ECONNREFUSED')) }),
  );
  expect(report.passed).toBe(false);
  expect(report.results.filter(({ status }) => status === 'pass')).toEqual([]);
  expect(report.results[0].notes[0]).toContain('ECONNREFUSED');
});

test('every table is dropped and the harness closed, and a failure there is reported', async () => {
  const named: string[] = [];
  const events: string[] = [];
  const report = await checkConformance(
    loaded((row) => row, {
      options: ({ name }) => (named.push(name), { table: name }),
      create: () => Promise.reject(new Error('Down')),
      drop: ({ name }) => (events.push(name), Promise.reject(new Error('Still down'))),
      close: () => events.push('close'),
    }),
  );
  expect(events).toEqual([...named, 'close']);
  expect(report.results.at(-1)).toMatchObject({ status: 'fail', notes: ['Cleaning up failed: Still down'] });
});

test('what is not a harness is refused', async () => {
  await expect(checkConformance({ name: 'x' } as Harness)).rejects.toThrow('A harness needs');
  await expect(checkConformance({ ...fixed({}), source: {} })).rejects.toThrow('is not a connector');
});
