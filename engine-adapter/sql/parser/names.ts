import type { Parser } from './parser.js';
import type { Token } from './tokens.js';

export function isName({ kind }: Token): boolean {
  return kind === 'word' || kind === 'quotedName';
}

/** No word is reserved, as in Spark with its default settings. */
export function name(parser: Parser, expected: string = 'a name'): string {
  if (!isName(parser.peek())) parser.fail(expected);
  if (parser.sees('identifier (')) throw parser.unsupported('The IDENTIFIER clause');
  const { kind, text } = parser.take();
  return kind === 'word' ? text : text.slice(1, -1).replaceAll('``', '`');
}

export function dottedName(parser: Parser, expected?: string): string[] {
  const parts = [name(parser, expected)];
  while (parser.accept('.')) parts.push(name(parser));
  return parts;
}

/** `(a, b)`. */
export function columnNames(parser: Parser): string[] {
  return parser.inParentheses(() => parser.list(() => name(parser, 'a column name')));
}

/** The name of a temporary view, which belongs to no database. */
export function viewName(parser: Parser): string {
  const first = parser.peek();
  const parts = dottedName(parser, 'the name of a view');
  if (parts.length > 1) throw parser.unsupported('A view in a database', 'Use a name with no dot.', first);
  return parts[0];
}
