import type { Parser } from './parser.js';

// `\%` and `\_` keep their backslash, for `like`.
const ESCAPES: Record<string, string> = {
  0: '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};
const ESCAPE = /\\(u[\da-fA-F]{4}|U00(?:0[\da-fA-F]|10)[\da-fA-F]{4}|[01][0-7]{2}|[^])|''|""/g;

/** A string, or several in a row, which are joined. */
export function stringValue(parser: Parser, expected: string = 'a string'): string {
  if (parser.peek().kind !== 'string') parser.fail(expected);
  let value = '';
  while (parser.peek().kind === 'string') value += unquote(parser.take().text);
  return value;
}

export function unquote(written: string): string {
  const quote = written[0];
  if (quote === 'r' || quote === 'R') return written.slice(2, -1);
  return written.slice(1, -1).replace(ESCAPE, (whole, escape?: string) => {
    if (escape === undefined) return whole[0] === quote ? quote : whole;
    if (escape.length === 1) return ESCAPES[escape] ?? escape;
    return String.fromCodePoint(escape.length === 3 ? parseInt(escape, 8) : parseInt(escape.slice(1), 16));
  });
}
