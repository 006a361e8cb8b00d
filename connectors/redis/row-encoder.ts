import { randomUUID } from 'node:crypto';
import { columnReader, RelataError, type Batch, type ColumnData, type WriteRequest } from '../../sdk/index.js';
import { encodeCommand, encodeWords, type Commands } from './client/commands.js';
import type { Answers } from './client/pipeline.js';
import { slotOf, tagOf, TAG_BYTES } from './client/slots.js';
import { PLACEHOLDER } from './definition.js';
import { isReserved } from './key-space.js';
import type { Table } from './table.js';
import type { Column } from './type-mapping.js';

export const MULTI = encodeCommand(['MULTI']);
export const EXEC = encodeCommand(['EXEC']);
const DEL = encodeCommand(['DEL'], 1);
const EXPIRE = encodeCommand(['EXPIRE'], 2);
const [HSET, HDEL, SET, EX] = ['HSET', 'HDEL', 'SET', 'EX'].map((word) => encodeWords(word));
const ONLY_PLACEHOLDER = encodeWords(PLACEHOLDER, '');

/** One column of a batch. Its cells are `print`'s text, or else the column's own bytes. */
interface Source {
  readonly column: Column;
  readonly field: Buffer;
  readonly data: ColumnData;
  readonly hasNulls: boolean;
  readonly print: ((row: number) => string) | undefined;
}

function sourceOf(column: Column, data: ColumnData): Source {
  const { name, type, mapping } = column;
  const { print } = mapping;
  const read = columnReader(data, type);
  const text = print && ((row: number): string => print(read(row) as never, type));
  return { column, data, field: encodeWords(name), hasNulls: data.nullCount > 0, print: text };
}

const isNull = ({ hasNulls, data }: Source, row: number): boolean => hasNulls && !data.getValid(row);

function putCell(out: Commands, { print, data }: Source, row: number): void {
  if (print) out.ascii(print(row));
  else out.slice(data.values, data.valueOffsets[row], data.valueOffsets[row + 1]);
}

/** A staged row is MULTI, DEL, its own command and EXEC, whose first result says whether the key was there. */
export function stagedNewKey(answers: Answers, unit: number): boolean {
  return answers.replies[unit].isZero(answers.token(unit, 3) + 1);
}

/** Turns each row into one unit, which is a single command or a transaction, so no reader sees half a row. */
export class RowEncoder {
  private readonly columns: readonly Column[];
  private readonly replaces: boolean;
  private readonly ttl: Buffer | undefined;
  /** The key of the row in hand, up to `keyEnd`. The prefixes stay in it from row to row. */
  private key: Buffer;
  private keyEnd = 0;
  private readonly ownStart: number;
  private readonly idStart: number;
  private keySource: Source | undefined;
  private values: Source[] = [];

  /** With `stage`, a key is that, a tag for the slot of the row's own key, and then its own key. It does not expire. */
  constructor(
    private readonly table: Table,
    private readonly request: WriteRequest,
    stage?: string,
  ) {
    const { fields, state, options, space } = table;
    this.columns = request.schema.fields.map(({ name }) => fields.find((field) => field.name === name)!);
    this.replaces = request.overwrite || (state !== 'foreign' && this.columns.length === fields.length);
    this.ttl = options.ttl > 0 && !stage ? encodeWords(options.ttl) : undefined;
    const lead = stage ? stage + ' '.repeat(TAG_BYTES) : '';
    this.key = Buffer.from(lead + space.prefix);
    this.ownStart = lead.length;
    this.idStart = this.key.length;
  }

  use(batch: Batch): void {
    const sources = this.columns.map((column, i) => sourceOf(column, batch.data.children[i]));
    this.keySource = sources.find(({ column }) => column === this.table.key);
    this.values = sources.filter((source) => source !== this.keySource);
  }

  encode(out: Commands, row: number): void {
    this.makeKey(row);
    if (this.request.operation === 'delete') this.putKey(out.encoded(DEL, 1));
    else if (this.table.model === 'string') this.putString(out, row);
    else this.putHash(out, row);
    out.endUnit();
  }

  private putString(out: Commands, row: number): void {
    const [value] = this.values;
    if (isNull(value, row)) throw this.refuse(value.column, 'is NULL, which the string model cannot store');
    if (this.request.overwrite) this.putKey(out.encoded(MULTI, 1).encoded(DEL, 1));
    putCell(this.putKey(out.begin(this.ttl ? 5 : 3).encoded(SET)), value, row);
    if (this.ttl) out.encoded(EX).encoded(this.ttl);
    if (this.request.overwrite) out.encoded(EXEC, 1);
  }

  private putHash(out: Commands, row: number): void {
    const { values } = this;
    let nulls = 0;
    for (const source of values) if (isNull(source, row)) nulls++;
    const present = values.length - nulls;
    out.encoded(MULTI, 1);
    if (this.replaces) this.putKey(out.encoded(DEL, 1));
    this.putKey(out.begin(2 + 2 * Math.max(1, present)).encoded(HSET));
    if (present === 0) out.encoded(ONLY_PLACEHOLDER);
    for (const source of values) if (!isNull(source, row)) putCell(out.encoded(source.field), source, row);
    if (!this.replaces && nulls > 0) {
      this.putKey(out.begin(2 + nulls).encoded(HDEL));
      for (const source of values) if (isNull(source, row)) out.encoded(source.field);
    }
    if (this.ttl) this.putKey(out.encoded(EXPIRE, 1)).encoded(this.ttl);
    out.encoded(EXEC, 1);
  }

  private putKey(out: Commands): Commands {
    return out.keyWord(this.key, 0, this.keyEnd);
  }

  private makeKey(row: number): void {
    const { keySource: source, ownStart } = this;
    const text = source ? source.print?.(row) : randomUUID().replaceAll('-', '');
    let at = this.idStart;
    if (text === undefined) {
      const { values, valueOffsets: offsets } = source!.data;
      const key = this.keyWithRoom(offsets[row + 1] - offsets[row]);
      for (let i = offsets[row]; i < offsets[row + 1]; i++) key[at++] = values[i];
    } else {
      const key = this.keyWithRoom(text.length);
      for (let i = 0; i < text.length; i++) key[at++] = text.charCodeAt(i);
    }
    this.keyEnd = at;
    if (isReserved(this.key, ownStart, at)) throw this.refuse(source?.column, 'gives a key that is kept for schemas');
    if (ownStart > 0) this.key.set(tagOf(slotOf(this.key, ownStart, at)), ownStart - TAG_BYTES);
  }

  private keyWithRoom(size: number): Buffer {
    if (this.idStart + size > this.key.length) this.key = Buffer.concat([this.key], this.idStart + size * 2);
    return this.key;
  }

  private refuse(column: Column | undefined, problem: string): RelataError {
    const key = JSON.stringify(this.key.toString('utf8', this.ownStart, this.keyEnd));
    const message = `Cannot write the Redis key ${key}: column "${column?.name}" ${problem}.`;
    return new RelataError('INVALID_VALUE', message, { column: column?.name });
  }
}
