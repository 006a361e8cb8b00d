// A keyed store in memory whose connector uses every capability of the SDK, and has whichever one fault it is asked for.
import { closeSync, openSync } from 'node:fs';
import type { Harness } from 'relata/conformance';
import { defineSource, RelataError, z, type Row, type Schema } from 'relata/sdk';
import { flawedScan } from './flawed-scan.js';
import { flawedTypes } from './flawed-types.js';
import { flawedWrite } from './flawed-write.js';

export type Has = (fault: string) => boolean;

export interface StoredTable {
  readonly schema: Schema;
  rows: Map<unknown, Row>;
}

export function flawedHarness(fault?: string): Harness & { tablesMade(): number } {
  const has: Has = (name) => name === fault;
  const tables = new Map<string, StoredTable>();
  const types = flawedTypes(has);
  const held = { cursors: 0, files: [] as number[] };
  const cursors = {
    open() {
      held.cursors++;
      if (has('opens a connection for each scan and never closes it')) held.files.push(openSync(process.execPath, 'r'));
    },
    close: () => void held.cursors--,
  };

  const options = z.object({
    table: has('coerces a missing option to "undefined"') ? z.coerce.string() : z.string(),
    pageSize: has('turns a bad number into NaN') ? z.string().transform(Number) : z.number(),
    login: z
      .string()
      .meta({ secret: !has('does not mark its secret') })
      .describe('The password.'),
    region: z
      .string()
      .optional()
      .meta({ aliases: has('gives two options one name') ? ['pagesize'] : [] }),
  });

  const relation = ({ table: name, pageSize, login }: z.infer<typeof options>) => {
    if (login !== 'correct horse') {
      const header = has('quotes its Authorization header') ? btoa(`admin:${login}`) : login;
      throw new RelataError('CONNECTION_FAILED', `The store refused ${header}.`);
    }
    const table = tables.get(name);
    if (!table && has('reads a missing table as empty')) return { schema: 'id int', buildScan: () => [] };
    if (!table) throw new RelataError('TABLE_OR_VIEW_NOT_FOUND', `There is no table ${name}.`);
    return {
      name,
      schema: table.schema,
      keyColumns: [table.schema.fields[0].name],
      ...flawedScan(has, table, { pageSize, login, cursors }),
      ...flawedWrite(has, table, types),
    };
  };

  const source = defineSource({
    options,
    types,
    createRelation: relation,
    tableOptions: ([name]) => ({ table: has('quotes a name that needs no quotes') ? `"${name}"` : name }),
    listTables: () =>
      [...tables.keys()].map((name) => (has('lists names with their namespace') ? `main.${name}` : name)),
    dropTable({ table }) {
      if (has('only empties a dropped table')) tables.get(table)!.rows.clear();
      else tables.delete(table);
    },
    tableExists: ({ table }) =>
      has('takes an empty table for a missing one') ? !!tables.get(table)?.rows.size : tables.has(table),
    createTable(given, schema) {
      types.toStore(schema);
      const replaces =
        has('replaces a table that another job has made') || has('takes an empty table for a missing one');
      if (tables.has(given.table) && !replaces) throw new RelataError('TABLE_OR_VIEW_ALREADY_EXISTS', 'It exists.');
      const fields = schema.fields.map((field) => ({
        ...field,
        name: has('cuts a column name at its dot') ? field.name.split('.')[0] : field.name,
      }));
      tables.set(given.table, { schema: { fields }, rows: new Map() });
      const made = relation(given);
      if (has('loses the rows of the write that makes a table')) tables.set(given.table, { schema, rows: new Map() });
      return made as never;
    },
  });

  return {
    name: 'flawed',
    source,
    options: (table) => ({ table: table.name, pageSize: 500, login: 'correct horse' }),
    openCursors: () => held.cursors,
    close: () => held.files.forEach((file) => closeSync(file)),
    tablesMade: () => tables.size,
  };
}
