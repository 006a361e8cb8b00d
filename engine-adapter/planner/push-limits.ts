import type { SortOrder } from '../../sdk/relation.js';
import { isNested } from '../../sdk/types/data-type.js';
import type { SortKey } from '../plan/expression.js';
import { idsOf, mapInputs, mapSubqueries, outputOf } from '../plan/operator-tree.js';
import type { Operator, Scan } from '../plan/operator.js';
import type { Typed } from '../plan/typed-expression.js';
import { substitute } from './predicates.js';

/** The rows of an operator that can matter: any `most` of them, or with `order`, the first. */
interface Wanted {
  readonly most: number;
  readonly order?: readonly SortKey<Typed>[];
}

const ALL: Wanted = { most: Infinity };

/** Tells each scan how many of its rows can matter, and in which order. Nothing that drops rows may stand in between. */
export function pushLimits(original: Operator, wanted: Wanted = ALL): Operator {
  const operator = mapSubqueries(original, (query) => ({ ...query, root: pushLimits(query.root) }));
  const { most, order } = wanted;
  switch (operator.kind) {
    case 'scan':
      return most > Number.MAX_SAFE_INTEGER ? operator : limited(operator, wanted);
    case 'limit': {
      const kept = Math.min(order ? Infinity : most, operator.limit ?? Infinity);
      return { ...operator, input: pushLimits(operator.input, { most: kept + operator.offset }) };
    }
    case 'sort':
      return { ...operator, input: pushLimits(operator.input, order ? ALL : { most, order: operator.keys }) };
    case 'extend':
      return { ...operator, input: pushLimits(operator.input, wanted) };
    case 'setOperation': {
      if (operator.operator !== 'union' || !operator.all) return mapInputs(operator, (input) => pushLimits(input));
      const inputs = operator.inputs.map(({ root, columns }) => {
        const replacements = new Map(operator.columns.map(({ id }, i) => [id, columns[i]]));
        const own = order?.map((key) => ({ ...key, expression: substitute(key.expression, replacements) }));
        return { columns, root: pushLimits(root, { most, order: own }) };
      });
      return { ...operator, inputs };
    }
    case 'join': {
      // Every row of an outer join's kept side gives at least one row.
      const push = (side: 'left' | 'right'): Operator =>
        pushLimits(operator[side], operator.type === side && isOrderOf(operator[side], wanted) ? wanted : ALL);
      return { ...operator, left: push('left'), right: push('right') };
    }
    default:
      return mapInputs(operator, (input) => pushLimits(input));
  }
}

function isOrderOf(operator: Operator, { order = [] }: Wanted): boolean {
  const ids = idsOf(outputOf(operator));
  return order.every(({ expression }) => expression.kind === 'column' && ids.has(expression.id));
}

function limited(scan: Scan, { most, order }: Wanted): Scan {
  if (!order) return { ...scan, limit: most };
  const orderBy: SortOrder[] = [];
  for (const { expression, descending, nullsFirst } of order) {
    const column = scan.columns.find(({ id }) => expression.kind === 'column' && expression.id === id);
    if (!column || isNested(column.type)) return scan;
    if (!orderBy.some((key) => key.column === column.name))
      orderBy.push({ column: column.name, descending, nullsFirst });
  }
  return scan.source.sorts(orderBy) ? { ...scan, limit: most, orderBy } : scan;
}
