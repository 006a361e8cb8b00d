import type { FrameBound, SortKey, WindowDefinition } from '../../plan/expression.js';
import { sqlError } from '../../plan/sql-error.js';
import { isName, name } from './names.js';
import type { Parser } from './parser.js';

export function sortKey(parser: Parser): SortKey {
  return { expression: parser.expression(), ...sortDirection(parser) };
}

export function sortDirection(parser: Parser): Omit<SortKey, 'expression'> {
  const descending = parser.acceptAny('asc', 'desc') === 'desc';
  if (!parser.accept('nulls')) return { descending, nullsFirst: !descending };
  return { descending, nullsFirst: (parser.acceptAny('first', 'last') ?? parser.fail('FIRST or LAST')) === 'first' };
}

/** What follows `over`. A name is given in lower case. */
export function windowOrName(parser: Parser): WindowDefinition | string {
  if (!parser.sees('(')) return name(parser, 'a window').toLowerCase();
  return parser.inParentheses(() =>
    isName(parser.peek()) && parser.sees(')', 1) ? name(parser).toLowerCase() : windowDefinition(parser),
  );
}

function windowDefinition(parser: Parser): WindowDefinition {
  const partitioning = parser.acceptAny('partition by', 'distribute by', 'cluster by');
  const partitionBy = partitioning ? parser.list(() => parser.expression()) : [];
  const orderBy = partitioning !== 'cluster by' && parser.acceptAny('order by', 'sort by') ? parser.list(sortKey) : [];
  const unit = parser.acceptAny('rows', 'range');
  if (!unit) return { partitionBy, orderBy };
  const between = parser.accept('between');
  const start = frameBound(parser, 'preceding');
  if (between) parser.expect('and');
  const end: FrameBound = between ? frameBound(parser, 'following') : { side: 'current' };
  return { partitionBy, orderBy, frame: { unit, start, end } };
}

function frameBound(parser: Parser, unboundedSide: 'preceding' | 'following'): FrameBound {
  if (parser.accept('current row')) return { side: 'current' };
  if (parser.accept('unbounded')) {
    parser.expect(unboundedSide);
    return { side: unboundedSide };
  }
  const offset = parser.expression();
  return { side: parser.acceptAny('preceding', 'following') ?? parser.fail('PRECEDING or FOLLOWING'), offset };
}

/** What follows `window`, with each name that stands for another replaced by its definition. */
export function namedWindows(parser: Parser): Map<string, WindowDefinition> {
  const { at } = parser.peek();
  const written = new Map<string, WindowDefinition | string>();
  parser.list(() => {
    const key = name(parser, 'the name of a window').toLowerCase();
    if (written.has(key))
      throw sqlError('INVALID_SQL_SYNTAX.REPETITIVE_WINDOW_DEFINITION', `The window ${key} is defined twice.`, at);
    parser.expect('as');
    written.set(key, windowOrName(parser));
  });
  const resolve = (window: WindowDefinition | string): WindowDefinition => {
    const found = typeof window === 'string' ? written.get(window) : window;
    if (typeof found === 'object') return found;
    throw sqlError('INVALID_SQL_SYNTAX.UNRESOLVED_WINDOW_REFERENCE', `The window ${window} has no definition.`, at);
  };
  return new Map([...written].map(([key, window]) => [key, resolve(window)]));
}
