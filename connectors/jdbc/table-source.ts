import { RelataError } from '../../sdk/index.js';
import type { JdbcDialect } from './dialect.js';
import { invalidOption } from './invalid-option.js';
import type { JdbcOptions } from './options.js';

const PART = /"(?:[^"]|"")+"|`(?:[^`]|``)+`|[\p{L}\p{N}_$]+/gu;
const NAME = new RegExp(`^(?:${PART.source})(?:\\s*\\.\\s*(?:${PART.source}))*$`, 'u');

/** What is read: a table, which has the parts of a `name`, or a query. */
export interface TableSource {
  readonly name?: readonly string[];
  /** A query for these expressions, to which WHERE and the like can be added. */
  select(expressions: string): string;
}

export function quoteTable(dialect: JdbcDialect, name: readonly string[]): string {
  return name.map((part) => dialect.quote(part)).join('.');
}

export function tableSourceOf({ dbtable, query, prepareQuery }: JdbcOptions, dialect: JdbcDialect): TableSource {
  if (dbtable !== undefined && query !== undefined) throw invalidOption('query', 'give it or "dbtable", not both');
  const text = (dbtable ?? query)?.trim();
  if (!text) {
    throw new RelataError('MISSING_OPTION', 'jdbc needs the option "dbtable" or "query".', { option: 'dbtable' });
  }
  const unquoted = (part: string): string =>
    /^["`]/.test(part) ? part.slice(1, -1).replaceAll(part[0] + part[0], part[0]) : (dialect.foldName?.(part) ?? part);
  const name = dbtable && !prepareQuery && NAME.test(text) ? text.match(PART)!.map(unquoted) : undefined;
  // The line breaks end a comment with which the user's SQL may end.
  const from = name
    ? quoteTable(dialect, name)
    : dbtable
      ? `${text}\n`
      : `(${text.replace(/[;\s]+$/, '')}\n) relata_query`;
  return {
    name,
    select: (expressions) => `${prepareQuery ? `${prepareQuery}\n` : ''}select ${expressions} from ${from}`,
  };
}
