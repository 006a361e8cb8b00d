import type { CreateTableStatement } from '../../plan/statement.js';
import { tableSchema } from './data-types.js';
import { startsQuery } from './lookahead.js';
import { dottedName } from './names.js';
import type { Parser } from './parser.js';
import { formatName, optionList } from './source-clauses.js';

const REFUSED_CLAUSES = Object.fromEntries(
  (
    'like,partitioned by,clustered by,cluster by,skewed by,row format,stored as,stored by,location,comment,' +
    'tblproperties,default collation'
  )
    .split(',')
    .map((clause) => [clause, `CREATE TABLE with ${clause.toUpperCase()}`]),
);

/** What follows `create table`. */
export function createTable(parser: Parser): CreateTableStatement {
  const ifNotExists = parser.accept('if not exists');
  const table = dottedName(parser, 'a table');
  const schema = seesColumns(parser) ? tableSchema(parser) : undefined;
  const format = parser.accept('using') && { format: formatName(parser) };
  parser.refuse(REFUSED_CLAUSES);
  const options = parser.accept('options') ? optionList(parser) : {};
  parser.refuse(REFUSED_CLAUSES);
  const statement = { kind: 'createTable', table, ifNotExists, options, ...format } as const;
  if (schema && parser.sees('as')) {
    throw parser.unsupported('CREATE TABLE with both a column list and a query', 'Name and cast them in the query.');
  }
  if (schema) return { ...statement, content: { schema } };
  if (!parser.accept('as') && !parser.sees('(') && !startsQuery(parser)) parser.fail('a column list or AS');
  return { ...statement, content: { query: parser.query() } };
}

function seesColumns(parser: Parser): boolean {
  if (!parser.sees('(')) return false;
  for (let ahead = 1, end = parser.afterParentheses(); ahead < end; ahead++) {
    if (parser.sees('primary key', ahead)) throw constraint(parser);
  }
  return !parser.sees('select', 1) && !parser.sees('with', 1) && !parser.sees('(', 1);
}

function constraint(parser: Parser): Error {
  return parser.unsupported(
    'A constraint in CREATE TABLE',
    "Give a key as an option, as in OPTIONS (keyColumns 'id').",
  );
}
