import {
  columnReader,
  SqlDate,
  type Batch,
  type ColumnData,
  type DataType,
  type Field,
  type Value,
} from '../../../sdk/index.js';
import { TENS } from './cells.js';
import { noSuchValue } from './value-errors.js';

/** A value as the server reads it; `undefined` if it has no such value. */
export type Spelling = (value: NonNullable<Value>, type: DataType) => string | undefined;
type CellWriter = (row: number) => void;

const [TAB, NEWLINE, MINUS, POINT, ZERO, BACKSLASH] = Buffer.from('\t\n-.0\\');
const ESCAPES = new Uint8Array(256);
for (const pair of ['\tt', '\nn', '\rr', '\\\\']) ESCAPES[pair.charCodeAt(0)] = pair.charCodeAt(1);
const ESCAPED = [...ESCAPES.keys()].filter((byte) => ESCAPES[byte] !== 0);
const NUMBER_BYTES = 48;
/** Below this, the upper half of a 64-bit integer leaves it exact as a double. */
const SAFE_HIGH = 2 ** 20;
const MOST_DATES = 50_000;

const viewOf = (bytes: Uint8Array): DataView => new DataView(bytes.buffer, bytes.byteOffset, bytes.length);

/** Spells batches as the tab-separated text that LOAD DATA and COPY both read. */
export class TextRows {
  private bytes: Buffer = Buffer.alloc(0);
  private view = viewOf(this.bytes);
  private at = 0;
  private bytesPerRow = 64;
  private readonly dates = new Map<number, DataView>();

  constructor(
    private readonly fields: readonly Field[],
    private readonly spell: Spelling,
  ) {}

  encode({ data, numRows }: Batch): Uint8Array {
    this.bytes = Buffer.allocUnsafe(Math.ceil(Math.min(this.bytesPerRow * numRows * 1.1, 16 << 20)));
    this.view = viewOf(this.bytes);
    this.at = 0;
    const writers = this.fields.map((field, i) =>
      this.nullAware(data.children[i], this.writer(data.children[i], field)),
    );
    for (let row = 0; row < numRows; row++) {
      for (let i = 0; i < writers.length; i++) {
        writers[i](row);
        this.bytes[this.at++] = TAB;
      }
      this.bytes[this.at - 1] = NEWLINE;
    }
    this.bytesPerRow = this.at / Math.max(1, numRows);
    return this.bytes.subarray(0, this.at);
  }

  private nullAware({ nullCount, nullBitmap, offset }: ColumnData, write: CellWriter): CellWriter {
    if (nullCount === 0) return write;
    return (row) => {
      if ((nullBitmap[(offset + row) >> 3] >> ((offset + row) & 7)) & 1) return write(row);
      this.reserve(2);
      this.bytes[this.at++] = BACKSLASH;
      this.bytes[this.at++] = 0x4e;
    };
  }

  private writer(column: ColumnData, field: Field): CellWriter {
    const { type } = field;
    const { values, valueOffsets: offsets } = column;
    const read = columnReader(column, type);
    const spelled = (value: Value): Buffer => Buffer.from(this.spell(value!, type) ?? noSuchValue(field, value));
    const anyValue: CellWriter = (row) => {
      const text = spelled(read(row));
      this.putText(text, 0, text.length);
    };
    switch (type.kind) {
      case 'string': {
        const all = Buffer.from(values.buffer, values.byteOffset, values.byteLength);
        const used = all.subarray(offsets[0], offsets[column.length]);
        if (ESCAPED.some((byte) => used.includes(byte)))
          return (row) => this.putText(all, offsets[row], offsets[row + 1]);
        const source = viewOf(all);
        return (row) => this.putPlain(source, offsets[row], offsets[row + 1]);
      }
      case 'tinyint':
      case 'smallint':
      case 'int':
        return (row) => this.putNumber(values[row], 0);
      case 'bigint':
      case 'decimal': {
        const words = new Int32Array(values.buffer, values.byteOffset, values.byteLength / 4);
        const [size, scale] = type.kind === 'decimal' ? [4, type.scale] : [2, 0];
        return (row) => {
          const at = row * size;
          const high = words[at + 1];
          const isNarrow = size === 2 || (words[at + 2] === high >> 31 && words[at + 3] === high >> 31);
          if (isNarrow && Math.abs(high) < SAFE_HIGH) this.putNumber(high * 2 ** 32 + (words[at] >>> 0), scale);
          else anyValue(row);
        };
      }
      case 'date':
        return (row) => {
          let text = this.dates.get(values[row]);
          if (!text) {
            if (this.dates.size >= MOST_DATES) this.dates.clear();
            this.dates.set(values[row], (text = viewOf(spelled(new SqlDate(values[row])))));
          }
          this.putPlain(text, 0, text.byteLength);
        };
      default:
        return anyValue;
    }
  }

  private putText(source: Uint8Array, start: number, end: number): void {
    this.reserve((end - start) * 2);
    const { bytes } = this;
    let { at } = this;
    for (let i = start; i < end; i++) {
      const byte = source[i];
      const escape = ESCAPES[byte];
      if (escape !== 0) bytes[at++] = BACKSLASH;
      bytes[at++] = escape || byte;
    }
    this.at = at;
  }

  private putPlain(source: DataView, start: number, end: number): void {
    this.reserve(end - start);
    const { view } = this;
    let { at } = this;
    let i = start;
    for (; i + 4 <= end; i += 4, at += 4) view.setInt32(at, source.getInt32(i, true), true);
    for (; i < end; i++) view.setUint8(at++, source.getUint8(i));
    this.at = at;
  }

  private putNumber(unscaled: number, scale: number): void {
    this.reserve(NUMBER_BYTES);
    const { bytes } = this;
    if (unscaled < 0) bytes[this.at++] = MINUS;
    let rest = Math.abs(unscaled);
    let digits = scale + 1;
    while (rest >= TENS[digits]) digits++;
    let at = (this.at += digits + (scale > 0 ? 1 : 0));
    for (let i = 1; i <= digits; i++) {
      const next = rest < 2 ** 31 ? ((rest | 0) / 10) | 0 : Math.floor(rest / 10);
      bytes[--at] = ZERO + (rest - next * 10);
      if (i === scale) bytes[--at] = POINT;
      rest = next;
    }
  }

  /** Makes room for a cell and the separator after it. */
  private reserve(size: number): void {
    if (this.at + size < this.bytes.length) return;
    const larger = Buffer.allocUnsafe(Math.ceil((this.at + size + 1) * 1.5));
    this.bytes.copy(larger, 0, 0, this.at);
    this.view = viewOf((this.bytes = larger));
  }
}
