import type { Plan } from '../../plan/logical-plan.js';
import { sqlError } from '../../plan/sql-error.js';
import type { Statement } from '../../plan/statement.js';
import { tableSchema } from './data-types.js';
import { dottedName, name, viewName } from './names.js';
import type { Parser } from './parser.js';
import { marker } from './primary.js';
import { stringValue, unquote } from './strings.js';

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
  const { kind, at } = parser.peek();
  const format = kind === 'string' ? stringValue(parser) : dottedName(parser, 'a format').join('.');
  return { kind: 'source', format, options: parser.accept('options') ? options(parser) : {}, ...schema, at };
}

function options(parser: Parser): Record<string, string> {
  const given = new Map<string, string>();
  const option = (): void => {
    const { kind, at } = parser.peek();
    const key = kind === 'string' ? unquote(parser.take().text) : dottedName(parser, 'the name of an option').join('.');
    if (given.has(key)) throw sqlError('DUPLICATE_KEY', `The option "${key}" is given twice.`, at);
    // A connector may mark any option but a path as secret, and a stray quote turns the rest of a value into tokens.
    parser.secret ||= key.toLowerCase() !== 'path' || parser.peek(parser.sees('=') ? 1 : 0).text.includes('://');
    parser.accept('=');
    given.set(key, optionValue(parser));
  };
  parser.inParentheses(() => parser.list(option));
  return Object.fromEntries(given);
}

function optionValue(parser: Parser): string {
  const { key, at } = parser.peek();
  if (key === '?' || key === ':') {
    const given = marker(parser);
    if (given.kind === 'literal' && given.value !== null && typeof given.value !== 'object') return String(given.value);
    throw sqlError('INVALID_OPTION', 'The parameter for an option must be a string, a number or a boolean.', at);
  }
  const sign = parser.peek(1).kind === 'number' && parser.accept('-') ? '-' : '';
  if (parser.peek().kind === 'number') return sign + parser.take().text;
  return parser.acceptAny('true', 'false') ?? stringValue(parser, "the option's value in quotes");
}
