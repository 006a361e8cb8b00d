import type { Vector } from '@duckdb/node-bindings';
import { entryType } from '../batches/arrow-types.js';
import { bitAt, CELL_BYTES, type ColumnData } from '../batches/column.js';
import type { DataType } from '../types/data-type.js';
import { decimalBytes, duckdb, INLINE_BYTES, STRING_BYTES } from './bindings.js';

/** Copies a whole Arrow column into an empty DuckDB vector that has room for it. Strings must be valid UTF-8. */
export function writeVector(vector: Vector, column: ColumnData, type: DataType): void {
  const { length, values, children } = column;
  if (length === 0) return;
  switch (type.kind) {
    case 'void':
      return setValidity(vector, new Uint8Array(Math.ceil(length / 8)));
    case 'boolean': {
      const bytes = scratch(length);
      for (let row = 0; row < length; row++) bytes[row] = +bitAt(values, column.offset + row);
      copy(vector, bytes, length);
      break;
    }
    case 'decimal':
      writeDecimals(vector, values, length, decimalBytes(type.precision));
      break;
    case 'string':
    case 'binary':
      writeStrings(vector, values, column.valueOffsets, length);
      break;
    case 'array':
      writeList(vector, column, type.element);
      break;
    case 'map':
      writeList(vector, column, entryType(type.key, type.value));
      break;
    case 'struct':
      type.fields.forEach((field, i) => {
        writeVector(duckdb.struct_vector_get_child(vector, i), maskedBy(children[i], column), field.type);
      });
      break;
    default:
      copy(vector, values, length * CELL_BYTES[type.kind]!);
  }
  if (column.nullCount > 0) setValidity(vector, validityOf(column));
}

let scratchBuffer = new ArrayBuffer(0);

/** Zeroed bytes that are valid until the next call. */
function scratch(bytes: number): Uint8Array {
  if (scratchBuffer.byteLength < bytes) scratchBuffer = new ArrayBuffer(bytes);
  return new Uint8Array(scratchBuffer, 0, bytes).fill(0);
}

function copy(vector: Vector, view: ArrayBufferView, bytes: number): void {
  // The call below is a bare memcpy.
  if (bytes > view.byteLength) throw new RangeError('A column has fewer values than rows.');
  duckdb.copy_data_to_vector(vector, 0, view.buffer as ArrayBuffer, view.byteOffset, bytes);
}

function setValidity(vector: Vector, bitmap: Uint8Array): void {
  duckdb.vector_ensure_validity_writable(vector);
  duckdb.copy_data_to_vector_validity(vector, 0, bitmap.buffer as ArrayBuffer, bitmap.byteOffset, bitmap.byteLength);
}

/** The column's validity bits, starting at bit 0. */
function validityOf({ nullBitmap, offset, length }: ColumnData): Uint8Array {
  const bytes = Math.ceil(length / 8);
  if (offset % 8 === 0) return nullBitmap.subarray(offset / 8, offset / 8 + bytes);
  const bitmap = new Uint8Array(bytes);
  for (let row = 0; row < length; row++) bitmap[row >> 3] |= +bitAt(nullBitmap, offset + row) << (row & 7);
  return bitmap;
}

/** DuckDB needs the members of a NULL struct to be NULL too; Arrow lets them hold anything. */
function maskedBy(member: ColumnData, struct: ColumnData): ColumnData {
  if (struct.nullCount === 0 || member.nullCount === member.length) return member;
  const bitmap = new Uint8Array(Math.ceil((member.offset + member.length) / 8));
  for (let row = 0, at = member.offset; row < member.length; row++, at++) {
    bitmap[at >> 3] |= +(struct.getValid(row) && member.getValid(row)) << (at & 7);
  }
  const buffers = [member.valueOffsets, member.values, bitmap];
  return member.clone(member.type, member.offset, member.length, -1, buffers as never);
}

function writeDecimals(vector: Vector, words: Uint32Array, length: number, width: number): void {
  if (width === 16) return copy(vector, words, length * 16);
  const { buffer } = scratch(length * width);
  const narrow = width === 2 ? new Int16Array(buffer, 0, length) : new Uint32Array(buffer, 0, (length * width) / 4);
  if (width === 8) {
    for (let row = 0; row < length; row++) {
      narrow[row * 2] = words[row * 4];
      narrow[row * 2 + 1] = words[row * 4 + 1];
    }
  } else {
    for (let row = 0; row < length; row++) narrow[row] = words[row * 4];
  }
  copy(vector, narrow, length * width);
}

/** One call a string is slow, so all the bytes go over as a single string, and each long entry points into that. */
function writeStrings(vector: Vector, bytes: Uint8Array, offsets: Int32Array, length: number): void {
  const first = offsets[0];
  const entries = scratch(length * STRING_BYTES);
  const words = new Uint32Array(entries.buffer, 0, length * 4);
  let base: Uint32Array | undefined;
  for (let row = 0; row < length; row++) {
    const start = offsets[row];
    const size = offsets[row + 1] - start;
    words[row * 4] = size;
    if (size <= INLINE_BYTES) {
      for (let i = 0, at = row * STRING_BYTES + 4; i < size; i++) entries[at + i] = bytes[start + i];
      continue;
    }
    base ??= handOver(vector, bytes.subarray(first, offsets[length]));
    const low = base[0] + (start - first);
    words[row * 4 + 1] = bytes[start] | (bytes[start + 1] << 8) | (bytes[start + 2] << 16) | (bytes[start + 3] << 24);
    words[row * 4 + 2] = low;
    words[row * 4 + 3] = base[1] + (low > 0xffffffff ? 1 : 0);
  }
  copy(vector, entries, entries.length);
}

/** Copies bytes into the vector's heap, and gives their address as its low and high half. */
function handOver(vector: Vector, bytes: Uint8Array): Uint32Array {
  duckdb.vector_assign_string_element_len(vector, 0, bytes);
  const entry = new Uint32Array(new Uint8Array(duckdb.vector_get_data(vector, STRING_BYTES)).buffer);
  if (entry[0] !== bytes.length) throw new RangeError('A string column is not valid UTF-8.');
  return entry.subarray(2);
}

function writeList(vector: Vector, { valueOffsets: offsets, length, children }: ColumnData, member: DataType): void {
  const count = offsets[length] - offsets[0];
  duckdb.list_vector_reserve(vector, count);
  writeVector(duckdb.list_vector_get_child(vector), children[0].slice(offsets[0], count), member);
  duckdb.list_vector_set_size(vector, count);
  // An entry is a 64-bit offset and a 64-bit length.
  const words = new Uint32Array(scratch(length * 16).buffer, 0, length * 4);
  for (let row = 0; row < length; row++) {
    words[row * 4] = offsets[row] - offsets[0];
    words[row * 4 + 2] = offsets[row + 1] - offsets[row];
  }
  copy(vector, words, length * 16);
}
