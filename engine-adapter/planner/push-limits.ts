import { mapInputs, mapSubqueries } from '../plan/operator-tree.js';
import type { Operator } from '../plan/operator.js';

/** Tells each scan how many of its rows can matter. Nothing that drops or reorders rows may stand in between. */
export function pushLimits(original: Operator, most: number = Infinity): Operator {
  const operator = mapSubqueries(original, (query) => ({ ...query, root: pushLimits(query.root) }));
  switch (operator.kind) {
    case 'scan':
      return most > Number.MAX_SAFE_INTEGER ? operator : { ...operator, limit: most };
    case 'limit':
      return {
        ...operator,
        input: pushLimits(operator.input, Math.min(most, operator.limit ?? Infinity) + operator.offset),
      };
    case 'extend':
      return { ...operator, input: pushLimits(operator.input, most) };
    case 'setOperation':
      return mapInputs(operator, (input) =>
        pushLimits(input, operator.operator === 'union' && operator.all ? most : Infinity),
      );
    case 'join': {
      // Every row of an outer join's kept side gives at least one row.
      const left = pushLimits(operator.left, operator.type === 'left' ? most : Infinity);
      return { ...operator, left, right: pushLimits(operator.right, operator.type === 'right' ? most : Infinity) };
    }
    default:
      return mapInputs(operator, (input) => pushLimits(input));
  }
}
