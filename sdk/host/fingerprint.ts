import * as zlib from 'node:zlib';
import { bitAt, CELL_BYTES, type Batch, type ColumnData } from '../batches/column.js';
import { entryType } from '../batches/arrow-types.js';
import type { DataType, Schema } from '../types/data-type.js';

/** A running checksum of rows in order. It does not depend on where one batch ends and the next begins. */
export class Fingerprint {
  rows = 0;
  /** One CRC-32 for each buffer of each column, so that batches do not interleave them. */
  private readonly sums = new Map<string, number>();

  constructor(private readonly schema: Schema) {}

  add(batch: Batch): void {
    this.schema.fields.forEach(({ type }, i) => this.addColumn(String(i), batch.data.children[i], type));
    this.rows += batch.numRows;
  }

  equals(other: Fingerprint): boolean {
    const keys = [...this.sums.keys(), ...other.sums.keys()];
    return this.rows === other.rows && keys.every((key) => (this.sums.get(key) ?? 0) === (other.sums.get(key) ?? 0));
  }

  private addColumn(path: string, column: ColumnData, type: DataType): void {
    const { length, offset, values, valueOffsets: offsets, children } = column;
    if (length === 0 || type.kind === 'void') return;
    const bits = (bitmap: Uint8Array): Uint8Array => {
      const bytes = new Uint8Array(length);
      for (let row = 0; row < length; row++) bytes[row] = +bitAt(bitmap, offset + row);
      return bytes;
    };
    this.update(`${path}:present`, column.nullCount > 0 ? bits(column.nullBitmap) : new Uint8Array(length).fill(1));
    if (offsets) {
      const lengths = new Int32Array(length);
      for (let row = 0; row < length; row++) lengths[row] = offsets[row + 1] - offsets[row];
      this.update(`${path}:lengths`, lengths);
    }
    if (type.kind === 'struct') {
      type.fields.forEach((field, i) => this.addColumn(`${path}.${i}`, children[i], field.type));
    } else if (type.kind === 'array' || type.kind === 'map') {
      const members = children[0].slice(offsets[0], offsets[length] - offsets[0]);
      this.addColumn(`${path}.0`, members, type.kind === 'array' ? type.element : entryType(type.key, type.value));
    } else if (offsets) {
      this.update(path, values.subarray(offsets[0], offsets[length]));
    } else {
      const width = CELL_BYTES[type.kind];
      this.update(path, width ? new Uint8Array(values.buffer, values.byteOffset, length * width) : bits(values));
    }
  }

  private update(key: string, bytes: NodeJS.ArrayBufferView): void {
    // zlib takes an empty buffer as a request for the initial value.
    if (bytes.byteLength > 0) this.sums.set(key, zlib.crc32(bytes, this.sums.get(key) ?? 0));
  }
}
