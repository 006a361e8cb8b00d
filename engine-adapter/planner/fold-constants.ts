import { RelataError } from '../../sdk/errors.js';
import { isNested } from '../../sdk/types/data-type.js';
import type { Scalar, Value } from '../../sdk/values/value.js';
import { expressionsOf, mapExpressions, mapInputs, mapSubqueries, operatorsOf } from '../plan/operator-tree.js';
import type { Operator } from '../plan/operator.js';
import { contains, mapOperands, type Typed } from '../plan/typed-expression.js';
import { literal } from '../sql/typing/index.js';
import { convertExact, widensExactly } from './numeric-bounds.js';

export type Evaluate = (expressions: readonly Typed[]) => Promise<Value[]>;

/**
 * Turns the constant parts of conditions, such as `date '2024-03-01' - interval 1 day`, into literals that can be
 * pushed. The engine itself computes them, so folding has no semantics of its own.
 */
export async function foldConstants(root: Operator, evaluate: Evaluate): Promise<Operator> {
  const isCondition = (operator: Operator): boolean => operator.kind === 'filter' || operator.kind === 'join';
  const values = new Map<Typed, Value>();
  const pending = new Set<Typed>();
  const collect = (expression: Typed): Typed => {
    if (!isFoldable(expression)) return mapOperands(expression, collect);
    const value = widenedLiteral(expression);
    if (value === undefined) pending.add(expression);
    else values.set(expression, value);
    return expression;
  };
  operatorsOf(root).filter(isCondition).flatMap(expressionsOf).forEach(collect);
  await evaluateInto(values, [...pending], evaluate);
  if (values.size === 0) return root;

  const fold = (expression: Typed): Typed =>
    values.has(expression) ? literal(values.get(expression)!, expression.type) : mapOperands(expression, fold);
  const visit = (operator: Operator): Operator => {
    const folded = isCondition(operator) ? mapExpressions(operator, fold) : operator;
    return mapSubqueries(mapInputs(folded, visit), (query) => ({ ...query, root: visit(query.root) }));
  };
  return visit(root);
}

function isFoldable(expression: Typed): boolean {
  if ((expression.kind !== 'call' && expression.kind !== 'cast') || isNested(expression.type)) return false;
  return !contains(
    expression,
    (part) => part.kind === 'column' || part.kind === 'subquery' || (part.kind === 'call' && !!part.fn.volatile),
  );
}

/** The commonest constant, such as the 5 in `bigint_column = 5`, needs no trip to the engine. */
function widenedLiteral(expression: Typed): Value | undefined {
  if (expression.kind !== 'cast' || expression.child.kind !== 'literal') return undefined;
  const { value, type } = expression.child;
  if (value === null) return null;
  return widensExactly(type, expression.type) ? convertExact(value as Scalar, expression.type) : undefined;
}

/** A constant that fails is left as it is: it may stand in a branch that is never taken. */
async function evaluateInto(
  values: Map<Typed, Value>,
  expressions: readonly Typed[],
  evaluate: Evaluate,
): Promise<void> {
  if (expressions.length === 0) return;
  try {
    (await evaluate(expressions)).forEach((value, i) => values.set(expressions[i], value));
  } catch (error) {
    if (!(error instanceof RelataError) || error.code === 'CANCELLED') throw error;
    if (expressions.length === 1) return;
    await evaluateInto(values, expressions.slice(0, expressions.length / 2), evaluate);
    await evaluateInto(values, expressions.slice(expressions.length / 2), evaluate);
  }
}
