import type { Plan } from '../../plan/logical-plan.js';
import type { Statement } from '../../plan/statement.js';
import { tableSchema } from './data-types.js';
import { name, viewName } from './names.js';
import type { Parser } from './parser.js';
import { formatName, optionList } from './source-clauses.js';
import { stringValue } from './strings.js';

/** What follows `create [or replace] temporary view`. */
export function createView(parser: Parser, replace: boolean): Statement {
  parser.refuse({ 'if not exists': 'IF NOT EXISTS for a temporary view' });
  const view = viewName(parser);
  const usesSource = parser.sees('using', parser.sees('(') ? parser.afterParentheses() : 0);
  return { kind: 'createView', name: view, replace, query: usesSource ? source(parser) : definition(parser) };
}

function definition(parser: Parser): Plan {
  const { at } = parser.peek();
  const column = (): string => {
    const result = name(parser, 'a column name');
    skipComment(parser);
    return result;
  };
  const columns = parser.sees('(') ? parser.inParentheses(() => parser.list(column)) : undefined;
  skipComment(parser);
  parser.refuse({ tblproperties: 'TBLPROPERTIES', 'with schema': 'WITH SCHEMA', 'default collation': 'COLLATE' });
  if (!parser.accept('as')) parser.fail('AS or USING');
  const input = parser.query();
  return columns ? { kind: 'alias', input, columns, at } : input;
}

function skipComment(parser: Parser): void {
  if (parser.accept('comment')) stringValue(parser);
}

function source(parser: Parser): Plan {
  const schema = parser.sees('(') && { schema: tableSchema(parser) };
  parser.expect('using');
  const { at } = parser.peek();
  const format = formatName(parser);
  return { kind: 'source', format, options: parser.accept('options') ? optionList(parser) : {}, ...schema, at };
}
