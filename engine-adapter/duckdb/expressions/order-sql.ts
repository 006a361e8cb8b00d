import { isNested, type DataType } from '../../../sdk/types/data-type.js';
import { structSql } from './literal-sql.js';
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
