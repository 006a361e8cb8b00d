import type { Capability, Check } from '../check.js';
import { ensure, requireOffer } from '../check.js';
import { ensureCode, errorOf } from '../refusal.js';
import { ensureRows, project } from '../rows.js';
import { Table } from '../table.js';

const CHECKS: Check[] = [
  {
    name: 'all columns, in the declared types',
    advice: 'Yield every row once, with a value of the declared type under each name in the schema.',
    async run(kit) {
      const { table, rows } = await kit.mixed();
      ensure(rows.length > 0, "The harness's fixed table has no rows, so it can show nothing.");
      ensureRows('In a scan of the whole table', await table.read(), rows);
    },
  },
  {
    name: 'single, reordered and repeated columns',
    advice: "Match values to task.columns by name, not by the table's order, and keep a row whose cells are all NULL.",
    async run(kit) {
      const { table, rows } = await kit.mixed();
      const { columns } = table;
      const opened = await table.open();
      const shuffled = kit.random('columns').shuffled(columns).slice(0, 3);
      for (const wanted of [...columns.map((name) => [name]), columns.toReversed(), [...shuffled, shuffled[0]]]) {
        const actual = await table.read({ columns: wanted }, opened);
        ensureRows(`In a scan of ${wanted.join(', ')}`, actual, project(rows, wanted));
      }
    },
  },
  {
    name: 'no columns, as count(*) asks',
    advice: 'When task.columns is empty, still yield every row: an empty object each, or a batch with numRows set.',
    async run(kit) {
      const { table, rows } = await kit.mixed();
      const { length } = await table.read({ columns: [] });
      ensure(length === rows.length, `A scan of no columns gave ${length} rows of ${rows.length}.`);
    },
  },
  {
    name: 'many pages',
    advice:
      "End a scan only on the store's word that it is complete, start each page just after the last, and never reuse a batch's buffers.",
    async run(kit) {
      requireOffer(!kit.store.harness.rows, 'the harness gives one fixed table');
      const { table, rows } = await kit.large();
      ensureRows(`In a scan of ${rows.length} rows`, await table.read(), rows);
    },
  },
  {
    name: 'an empty table',
    advice: 'An empty table has its schema and no rows. Look for code that needs a first row, or bounds.',
    async run(kit) {
      const table = await Table.empty(kit.store, await kit.narrowFields());
      ensureRows('In a scan of an empty table', await table.read(), []);
    },
  },
  {
    name: 'a missing table is an error',
    advice:
      'Throw a RelataError with the code TABLE_OR_VIEW_NOT_FOUND, so that a misspelt name is not an empty result.',
    async run(kit) {
      const { harness, source } = kit.store;
      const fields = await kit.narrowFields();
      requireOffer(harness.create ?? source.createTable, 'tables need no making in this store');
      const table = await Table.named(kit.store, fields);
      const error = await errorOf(async () => {
        const opened = await kit.store.patiently('Opening a table', (signal) =>
          table.configured().open(source.createRelation ? undefined : table.schema, kit.store.context(signal)),
        );
        await table.read({}, opened);
      });
      ensureCode(error, ['TABLE_OR_VIEW_NOT_FOUND', 'PATH_NOT_FOUND'], 'Reading a table that does not exist');
    },
  },
];

export const reads: Capability = { name: 'reads', checks: () => CHECKS };
