import { isNested, type DataType } from '../../../sdk/types/data-type.js';
import { isFloating } from '../../sql/typing/type-classes.js';
import { literalSql, structSql } from './literal-sql.js';
import { each, share } from './share.js';

/** A value that DuckDB orders as Spark orders the given one. Inside an array or struct, only Spark puts NULL first. */
export function orderKey(sql: string, type: DataType): string {
  if (!isNested(type) || type.kind === 'map') return sql;
  if (type.kind === 'array') return each(sql, (element) => nullFirstKey(element, type.element));
  return share([sql], (struct) => {
    const members = type.fields.map((field, i) => nullFirstKey(`(${struct}).f${i}`, field.type));
    return `CASE WHEN ${struct} IS NOT NULL THEN ${structSql(members)} END`;
  });
}

/** As {@link orderKey}, but never NULL itself. */
export function nullFirstKey(sql: string, type: DataType): string {
  return share([sql], (value) => structSql([`${value} IS NOT NULL`, orderKey(value, type)]));
}

/** The value with each -0 in it made 0, as Spark makes the keys by which it groups rows. */
export function withPositiveZeros(sql: string, type: DataType): string {
  if (isFloating(type)) return `(${sql} + ${literalSql(0, type)})`;
  if (!/float|double/.test(String(type))) return sql;
  if (type.kind === 'array') return each(sql, (element) => withPositiveZeros(element, type.element));
  if (type.kind !== 'struct') return sql;
  return share([sql], (struct) => {
    const members = type.fields.map((field, i) => withPositiveZeros(`(${struct}).f${i}`, field.type));
    return `CASE WHEN ${struct} IS NOT NULL THEN ${structSql(members)} END`;
  });
}
