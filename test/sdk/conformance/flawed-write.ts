import { RelataError, rowsOf } from 'relata/sdk';
import type { InsertableRelation, Row, TypeMapping, WriteOperation, WriteRequest } from 'relata/sdk';
import type { Has, StoredTable } from './flawed-store.js';

export function flawedWrite(has: Has, table: StoredTable, types: TypeMapping): Omit<InsertableRelation, 'schema'> {
  const names = table.schema.fields.map((field) => field.name);
  const blank = Object.fromEntries(names.map((name) => [name, null]));

  function apply(rows: Map<unknown, Row>, operation: WriteOperation, given: Row): void {
    if (has('stores nothing in a table that is all key') && names.length === 1) return;
    const row = { ...given };
    if (has('cuts a key at its separator') && typeof row[names[0]] === 'string') {
      row[names[0]] = (row[names[0]] as string).split(':')[0];
    }
    const key = row[names[0]];
    const old = rows.get(key);
    const cells = Object.entries(row);
    if (operation === 'insert' && old && !has('inserts over an existing key')) {
      throw new RelataError('WRITE_FAILED', `The key ${key} exists.`);
    }
    if (operation === 'update' && !old) {
      if (has('reports an update of a missing key as done')) return;
      throw new RelataError('WRITE_FAILED', `There is no key ${key}.`);
    }
    if (operation === 'upsert' && old && has('ignores an upsert of an existing key')) return;
    if (operation === 'delete') {
      const matches = cells.every(([name, value]) => old?.[name] === value);
      if (matches || !has('deletes only when every column matches')) rows.delete(key);
    } else if (!has('stores no row that has only a key') || cells.slice(1).some(([, value]) => value !== null)) {
      const kept = has('clears the columns that are left out') ? undefined : old;
      const sent = has('skips NULL in an upsert') ? cells.filter(([, value]) => value !== null) : cells;
      rows.set(key, { ...blank, ...kept, ...Object.fromEntries(sent) });
    }
  }

  function insert({ schema, operation, overwrite }: WriteRequest) {
    const { fields } = types.toStore(schema);
    const encode = (row: Row) => Object.fromEntries(fields.map((f) => [f.name, f.encode(row[f.name])])) as Row;
    const staged = new Map<number, Row[]>();
    const snapshot = new Map(table.rows);
    const isEager = has('claims to be atomic but writes at once');
    let sharedBuffer: Row[] = [];
    return {
      repeatable: true,
      begin() {
        if (overwrite && has('empties the table before an overwrite')) table.rows = new Map();
      },
      createWriter({ partition }: { partition: number }) {
        const buffer = has('keeps the rows of an aborted writer') ? (staged.get(partition) ?? []) : [];
        staged.set(partition, buffer);
        sharedBuffer = [];
        let rows = 0;
        return {
          write(batch: Parameters<typeof rowsOf>[0]) {
            const encoded = rowsOf(batch).map(encode);
            if (has('sends a batch in reverse') && operation === 'upsert') encoded.reverse();
            if (has('drops the last part of a long write') && rows >= 1000) return void (rows += batch.numRows);
            if (has('shares a buffer between writers')) sharedBuffer.push(...encoded);
            else if (isEager && !overwrite) encoded.forEach((row) => apply(table.rows, operation, row));
            else buffer.push(...encoded);
            rows += has('counts batches instead of rows') ? 1 : batch.numRows;
          },
          commit() {
            buffer.push(...sharedBuffer);
            return { rows };
          },
        };
      },
      commit() {
        if (staged.size === 0 && has('does nothing in an overwrite with no rows')) return;
        const current = has('commits over the work of another job') ? snapshot : table.rows;
        const rows = new Map(overwrite ? [] : current);
        for (const row of [...staged.values()].flat()) apply(rows, operation, row);
        table.rows = rows;
      },
      abort() {
        if (has('empties the table in an abort')) table.rows = new Map();
      },
    };
  }

  return { operations: ['insert', 'upsert', 'update', 'delete'], overwrites: true, atomic: true, insert };
}
