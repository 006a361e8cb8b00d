import type { RelataError } from '../../../sdk/errors.js';
import type { TextPosition } from '../../plan/expression.js';
import { sqlError } from '../../plan/sql-error.js';

/** Parentheses, calls and subqueries inside one another. */
export const MAX_NESTING = 200;
/** Levels of the finished tree, where each operator of a chain such as `a + b + c` or `q union q union q` adds one. */
export const MAX_HEIGHT = 1200;
export const MAX_TOKENS = 2_000_000;
/** Nodes of the finished tree. `case x when ...` repeats `x` for each branch, so nesting it multiplies the size. */
const MAX_NODES = 5_000_000;
/** Properties that hold no part of the tree. */
const LEAVES = new Set(['at', 'type', 'value', 'origin', 'schema', 'options', 'parts', 'batches']);

export function tooComplex(reason: string, at?: TextPosition): RelataError {
  return sqlError('STATEMENT_TOO_COMPLEX', `The statement ${reason}, which is the limit. Split it up.`, at);
}

/** Refuses a tree on which the later steps, which recurse, would overflow the stack or never finish. */
export function checkSize<T extends object>(tree: T): T {
  const pending: object[] = [tree];
  const heights = [0];
  let nodes = 0;
  for (let node = pending.pop(); node; node = pending.pop()) {
    const height = heights.pop()! + ('kind' in node ? 1 : 0);
    if (height > MAX_HEIGHT) throw tooComplex(`chains more than ${MAX_HEIGHT} operators`);
    if (++nodes > MAX_NODES) throw tooComplex(`has more than ${MAX_NODES} parts`);
    for (const child of childrenOf(node)) {
      if (typeof child !== 'object' || child === null) continue;
      pending.push(child);
      heights.push(height);
    }
  }
  return tree;
}

function childrenOf(node: object): Iterable<unknown> {
  if (Array.isArray(node) || node instanceof Map) return node.values();
  const children: unknown[] = [];
  for (const key in node) if (!LEAVES.has(key)) children.push(node[key as keyof object]);
  return children;
}
