import {
  columnReader,
  createColumnBuilder,
  Decimal,
  fieldNamed,
  messageOf,
  RelataError,
  sameType,
  SqlDate,
  Timestamp,
  TimestampNtz,
  toSchema,
  types,
  type ColumnData,
  type DataType,
  type Field,
  type Value,
} from '../../sdk/index.js';
import type { JdbcColumn, JdbcDialect } from './dialect.js';
import { invalidOption } from './invalid-option.js';

/** A column as it is read. One that the user gave another type is fetched as `fetched`, and then converted. */
export interface ReadColumn extends JdbcColumn {
  readonly custom?: { readonly stored: DataType; readonly fetched: DataType; convert(values: ColumnData): ColumnData };
}

/** Each gives `undefined` unless the text stands for exactly a value of the type. */
type Parser = (text: string, type: DataType, timeZone: string) => unknown;

function atScale(text: string, scale: number): Decimal | undefined {
  const value = Decimal.tryParse(BIT_TEXT.get(text) ?? text);
  return value?.round(scale).compare(value) === 0 ? value.round(scale) : undefined;
}

const BIT_TEXT = new Map([
  ['false', '0'],
  ['true', '1'],
]);
const whole: Parser = (text) => atScale(text, 0)?.unscaled;
const real: Parser = (text) => (text.trim() !== '' && (text === 'NaN' || !Number.isNaN(+text)) ? +text : undefined);
const PARSERS: Partial<Record<DataType['kind'], Parser>> = {
  string: (text) => text,
  boolean: (text) => [false, true][Number(atScale(text, 0)?.unscaled)],
  tinyint: whole,
  smallint: whole,
  int: whole,
  bigint: whole,
  float: real,
  double: real,
  decimal: (text, type) => atScale(text, type.kind === 'decimal' ? type.scale : 0),
  date: (text) => (/[ T].*[1-9]/.test(text) ? undefined : SqlDate.tryParse(text)),
  timestamp_ntz: (text) => TimestampNtz.tryParse(text),
  timestamp(text, _, timeZone) {
    const instant = Timestamp.tryParse(text, timeZone);
    const neverHappened = /^[\d\-: .]+$/.test(text) && String(instant) !== String(TimestampNtz.tryParse(text));
    return neverHappened ? undefined : instant;
  },
};

function converted(column: JdbcColumn, { type }: Field, dialect: JdbcDialect, timeZone: string): ReadColumn {
  const { name } = column;
  const parse = PARSERS[type.kind];
  if (!parse || !PARSERS[column.type.kind]) {
    throw invalidOption('customSchema', `the ${column.type} column "${name}" cannot be read as ${type}`);
  }
  // The server's decimals may have more digits than any of ours.
  const isDecimal = column.type.kind === 'decimal';
  const fetched = isDecimal ? types.string : column.type;
  const convertOne = (value: Value): unknown => {
    const result = value === null ? null : parse(String(value), type, timeZone);
    if (result === undefined) throw new RelataError('INVALID_VALUE', `"${value}" is not exactly of the type ${type}.`);
    return result;
  };
  const convert = (values: ColumnData): ColumnData => {
    const [read, builder] = [columnReader(values, fetched, timeZone), createColumnBuilder(type)];
    try {
      for (let row = 0; row < values.length; row++) builder.append(convertOne(read(row)));
    } catch (error) {
      throw new RelataError('INVALID_VALUE', `Column "${name}": ${messageOf(error)} Check "customSchema".`, {
        column: name,
      });
    }
    return builder.finish();
  };
  const mapping = isDecimal ? { ...column.mapping, select: (sql: string) => dialect.asText(sql) } : column.mapping;
  return { ...column, type, mapping, comparisons: null, custom: { stored: column.type, fetched, convert } };
}

export function withCustomSchema(
  columns: readonly JdbcColumn[],
  customSchema: string | undefined,
  dialect: JdbcDialect,
  timeZone: string,
): readonly ReadColumn[] {
  const wanted = customSchema?.trim() ? toSchema(customSchema).fields : [];
  const byColumn = new Map(wanted.map((field) => [fieldNamed({ fields: columns }, field.name), field]));
  return columns.map((column) => {
    const field = byColumn.get(column);
    return field && !sameType(field.type, column.type) ? converted(column, field, dialect, timeZone) : column;
  });
}
