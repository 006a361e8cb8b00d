import { messageOf, RelataError } from '../errors.js';
import type { Schema } from '../types/data-type.js';
import { columnGetter } from '../values/value.js';
import { createColumnBuilder, type ColumnBuilder } from './column-builder.js';
import { createBatch, type Batch } from './column.js';

/** Turns plain rows into batches. A property that is missing is NULL; one that the schema lacks is not read. */
export class BatchBuilder {
  private readonly columns: ColumnBuilder[];
  private readonly getters: ((row: object) => unknown)[];
  private rows = 0;

  constructor(private readonly schema: Schema) {
    this.columns = schema.fields.map((field) => createColumnBuilder(field.type));
    this.getters = schema.fields.map((field) => columnGetter(field.name));
  }

  get numRows(): number {
    return this.rows;
  }

  get byteLength(): number {
    return this.columns.reduce((bytes, column) => bytes + column.byteLength, 0);
  }

  /** Throws `INVALID_VALUE`, naming the column, for a value that its type cannot hold exactly. */
  append(row: object): void {
    const { columns, getters } = this;
    let i = 0;
    try {
      for (; i < columns.length; i++) columns[i].append(getters[i](row));
    } catch (cause) {
      const column = this.schema.fields[i].name;
      throw new RelataError('INVALID_VALUE', `Column "${column}": ${messageOf(cause)}`, { column, cause });
    }
    this.rows++;
  }

  /** The rows so far. The builder starts again, empty. */
  finish(): Batch {
    const columns = this.columns.map((column) => column.finish());
    const batch = createBatch(this.schema, columns, this.rows);
    this.rows = 0;
    return batch;
  }
}

/** One batch of plain rows. */
export function batchFromRows(schema: Schema, rows: Iterable<object>): Batch {
  const builder = new BatchBuilder(schema);
  for (const row of rows) builder.append(row);
  return builder.finish();
}
