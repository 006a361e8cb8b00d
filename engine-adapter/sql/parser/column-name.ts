import type { Expression } from '../../plan/expression.js';
import { sqlError } from '../../plan/sql-error.js';

/** A name as Spark's `col` reads it: dots divide it, backticks protect dots, and `*` or `t.*` is a star. */
export function parseColumnName(text: string): Expression {
  if (text === '*') return { kind: 'star', qualifier: [] };
  if (text.endsWith('.*')) return { kind: 'star', qualifier: partsOf(text.slice(0, -2), text) };
  return { kind: 'column', parts: text === '' ? [''] : partsOf(text, text) };
}

function partsOf(text: string, whole: string): string[] {
  const part = /(?:`((?:[^`]|``)*)`|([^.`]+))(\.|$)/y;
  const parts: string[] = [];
  for (let match = part.exec(text); match; match = part.exec(text)) {
    parts.push(match[2] ?? match[1].replaceAll('``', '`'));
    if (match[3] === '') return parts;
  }
  const advice = 'Put backticks around a name with a dot or a backtick in it, and double the backticks inside.';
  throw sqlError('INVALID_ATTRIBUTE_NAME_SYNTAX', `"${whole}" is not a valid column name. ${advice}`);
}
