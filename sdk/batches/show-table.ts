import type { Schema } from '../types/data-type.js';
import { displayValue } from '../values/format.js';
import { columnReader } from './column-reader.js';
import type { Batch } from './column.js';

/** How {@link showTable} lays rows out. */
export interface ShowOptions {
  /** The most rows to show. Pass one more, and the table ends with a line that says so. */
  readonly numRows: number;
  /** Cells are cut to this width and aligned right. With 0 they are whole and aligned left. */
  readonly truncate: number;
  /** One line a value. */
  readonly vertical?: boolean;
  readonly timeZone: string;
}

const ESCAPES: Record<string, string> = {
  '\n': 'n',
  '\r': 'r',
  '\t': 't',
  '\f': 'f',
  '\b': 'b',
  '\v': 'v',
  '\x07': 'a',
};
const FULL_WIDTH =
  /[\u1100-\u115f\u2e80-\ua4cf\uac00-\ud7a3\uf900-\ufaff\ufe10-\ufe19\ufe30-\ufe6f\uff00-\uff60\uffe0-\uffe6]/g;
const NARROWEST = 3;

const widthOf = (text: string): number => text.length + (text.match(FULL_WIDTH)?.length ?? 0);
const widest = (cells: readonly string[]): number =>
  cells.reduce((most, cell) => Math.max(most, widthOf(cell)), NARROWEST);
const blanks = (cell: string, width: number): string => ' '.repeat(width - widthOf(cell));

/** Control characters would break the layout, or drive the terminal. */
function printable(text: string): string {
  return text.replace(/\p{Cc}/gu, (c) => `\\${ESCAPES[c] ?? `u${c.charCodeAt(0).toString(16).padStart(4, '0')}`}`);
}

function cut(text: string, width: number): string {
  if (width <= 0 || text.length <= width) return text;
  return width < 4 ? text.slice(0, width) : `${text.slice(0, width - 3)}...`;
}

/** Rows laid out as Spark's `show` does, ending with a line break. */
export function showTable(schema: Schema, batches: Iterable<Batch>, options: ShowOptions): string {
  const { numRows, truncate, vertical, timeZone } = options;
  const rows: string[][] = [];
  let total = 0;
  for (const batch of batches) {
    total += batch.numRows;
    const readers = schema.fields.map(({ type }, i) => columnReader(batch.data.children[i], type, timeZone));
    for (let row = 0; row < batch.numRows && rows.length < numRows; row++) {
      rows.push(schema.fields.map(({ type }, i) => cut(printable(displayValue(readers[i](row), type)), truncate)));
    }
  }
  const header = schema.fields.map((field) => printable(field.name));
  const lines = vertical ? records(header, rows) : grid(header, rows, truncate > 0);
  if (total > numRows) lines.push(`only showing top ${numRows} ${numRows === 1 ? 'row' : 'rows'}`);
  return `${lines.join('\n')}\n`;
}

function grid(header: string[], rows: string[][], alignRight: boolean): string[] {
  const widths = header.map((name, i) => widest([name, ...rows.map((row) => row[i])]));
  const rule = `+${widths.map((width) => '-'.repeat(width)).join('+')}+`;
  const align = (cell: string, i: number): string =>
    alignRight ? blanks(cell, widths[i]) + cell : cell + blanks(cell, widths[i]);
  const line = (cells: string[]): string => `|${cells.map(align).join('|')}|`;
  return [rule, line(header), rule, ...rows.map(line), rule];
}

function records(header: string[], rows: string[][]): string[] {
  if (rows.length === 0) return ['(0 rows)'];
  const nameWidth = widest(header);
  const valueWidth = widest(rows.flat());
  return rows.flatMap((row, n) => [
    `-RECORD ${n}`.padEnd(nameWidth + valueWidth + 5, '-'),
    ...row.map((cell, i) => ` ${header[i]}${blanks(header[i], nameWidth)} | ${cell}${blanks(cell, valueWidth)} `),
  ]);
}
