import { isUtf8 } from 'node:buffer';
import {
  createBatch,
  createColumnBuilder,
  RelataError,
  type Batch,
  type ColumnBuilder,
  type Schema,
} from '../../sdk/index.js';
import type { Keys } from './client/key-set.js';
import type { Replies } from './client/replies.js';
import type { Table } from './table.js';
import type { Column } from './type-mapping.js';

/** A buffer that holds many cells. Its text and its validity are worked out once for all of them. */
class Cells {
  private latin1: string | undefined;
  private valid: boolean | undefined;

  constructor(readonly bytes: Buffer) {}

  text(start: number, end: number): string {
    if (this.bytes.length > 1 << 26) return this.bytes.toString('latin1', start, end);
    return (this.latin1 ??= this.bytes.toString('latin1')).slice(start, end);
  }

  /** In a valid buffer, a part is valid unless it starts or ends inside a character. */
  isUtf8(start: number, end: number): boolean {
    const { bytes } = this;
    const isWhole = (bytes[start] & 0xc0) !== 0x80 && (end === bytes.length || (bytes[end] & 0xc0) !== 0x80);
    return ((this.valid ??= isUtf8(bytes)) && isWhole) || isUtf8(bytes.subarray(start, end));
  }
}

/** How many digits surely fit both the type and a JavaScript number. */
const SAFE_DIGITS: Readonly<Record<string, number>> = { tinyint: 2, smallint: 4, int: 9, bigint: 15 };
const ZERO = '0'.charCodeAt(0);

/** The commonest cells, digits with no sign and no leading zero, are read without making a string. */
function plainInteger(bytes: Buffer, start: number, end: number): number | undefined {
  if (start === end || bytes[start] === ZERO) return undefined;
  let value = 0;
  for (let i = start; i < end; i++) {
    const digit = bytes[i] - ZERO;
    if (digit < 0 || digit > 9) return undefined;
    value = value * 10 + digit;
  }
  return value;
}

/** Gives false for a cell that the column cannot hold. */
type Append = (cells: Cells, start: number, end: number) => boolean;

function appender(column: Column, builder: ColumnBuilder, isKey: boolean, timeZone: string): Append {
  const { type, mapping } = column;
  const { parse, print } = mapping;
  if (!parse) {
    const isText = type.kind === 'string';
    return (cells, start, end) => {
      if (isText && !cells.isUtf8(start, end)) return false;
      builder.appendBytes(cells.bytes, start, end);
      return true;
    };
  }
  // A look-up of 7 would miss the key 007, so a scan must not read that as 7.
  const hasOneSpelling = isKey && mapping.equality;
  const scale = type.kind === 'decimal' ? type.scale : undefined;
  const mostDigits = SAFE_DIGITS[type.kind] ?? 0;
  return (cells, start, end) => {
    const plain = end - start <= mostDigits ? plainInteger(cells.bytes, start, end) : undefined;
    if (plain !== undefined) {
      builder.append(plain);
      return true;
    }
    const text = cells.text(start, end);
    const value = parse(text, timeZone) as { scale?: number } | undefined;
    if (value === undefined) return false;
    if (hasOneSpelling && (print!(value as never, type) !== text || value.scale !== scale)) return false;
    try {
      builder.append(value);
      return true;
    } catch {
      return false;
    }
  };
}

/** Turns keys and the replies about them into batches. */
export class RowDecoder {
  /** The columns to fetch, in the order in which `append` expects their cells. */
  readonly fetched: readonly Column[];
  rows = 0;
  private readonly builders: readonly ColumnBuilder[];
  private readonly values: { readonly builder: ColumnBuilder; readonly append: Append }[] = [];
  private readonly appendKey: Append | undefined;
  private readonly prefixBytes: number;
  private readonly known = new WeakMap<Buffer, Cells>();
  private keyCells: Cells | undefined;
  private valueCells: Cells | undefined;

  constructor(
    private readonly table: Table,
    private readonly schema: Schema,
    private wanted: number,
  ) {
    const columns = schema.fields.map(({ name }) => table.fields.find((field) => field.name === name)!);
    this.fetched = columns.filter((column) => column !== table.key);
    this.builders = columns.map(({ type }) => createColumnBuilder(type));
    this.prefixBytes = Buffer.byteLength(table.space.prefix ?? '');
    for (const [i, column] of columns.entries()) {
      const append = appender(column, this.builders[i], column === table.key, table.timeZone);
      if (column === table.key) this.appendKey = append;
      else this.values.push({ builder: this.builders[i], append });
    }
  }

  /** Whether it has taken all the rows that are wanted. */
  get isFull(): boolean {
    return this.wanted <= 0;
  }

  get byteLength(): number {
    return this.builders.reduce((bytes, builder) => bytes + builder.byteLength, 0);
  }

  /** Adds the row of one of the keys, whose cells are the tokens from `token` on. */
  append(keys: Keys, row: number, replies: Replies, token: number): void {
    const { values } = this;
    const keyStart = keys.starts[row] + this.prefixBytes;
    if (this.keyCells?.bytes !== keys.bytes) this.keyCells = new Cells(keys.bytes);
    if (this.valueCells?.bytes !== replies.bytes) this.valueCells = this.cellsOf(replies.bytes);
    if (this.appendKey && !this.appendKey(this.keyCells, keyStart, keys.ends[row])) {
      throw this.misfit(this.table.key!, keys, row, keys.bytes.subarray(keyStart, keys.ends[row]));
    }
    const cells = this.valueCells;
    for (let i = 0; i < values.length; i++, token++) {
      if (replies.isNil(token)) values[i].builder.append(null);
      else if (!values[i].append(cells, replies.start(token), replies.end(token))) {
        throw this.misfit(this.fetched[i], keys, row, cells.bytes.subarray(replies.start(token), replies.end(token)));
      }
    }
    this.rows++;
    this.wanted--;
  }

  finish(): Batch {
    const batch = createBatch(
      this.schema,
      this.builders.map((builder) => builder.finish()),
      this.rows,
    );
    this.rows = 0;
    return batch;
  }

  /** In a cluster, the rows of one pipeline alternate between the replies of several servers. */
  private cellsOf(bytes: Buffer): Cells {
    return this.known.get(bytes) ?? this.known.set(bytes, new Cells(bytes)).get(bytes)!;
  }

  private misfit({ name, type }: Column, { bytes, starts, ends }: Keys, row: number, cell: Buffer): RelataError {
    const [key, text] = [bytes.subarray(starts[row], ends[row]), cell].map((each) =>
      JSON.stringify(each.toString('utf8', 0, 100)),
    );
    const wider = type.kind === 'string' ? 'binary' : 'string';
    const message = `Column "${name}" of the key ${key} holds ${text}, which is not how a value of the type ${type} is written. Read it as ${wider}, with "keys.pattern" and a schema.`;
    return new RelataError('INVALID_VALUE', message, { column: name });
  }
}
