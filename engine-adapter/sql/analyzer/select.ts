import type { Expression } from '../../plan/expression.js';
import type { SelectPlan } from '../../plan/logical-plan.js';
import type { Operator } from '../../plan/operator.js';
import { located, sqlError } from '../../plan/sql-error.js';
import { contains, isAggregateCall, type Typed } from '../../plan/typed-expression.js';
import { sameName } from '../../../sdk/types/schema.js';
import { displayName } from '../typing/index.js';
import type { Environment } from './environment.js';
import { inOrder, resolve, resolveCondition } from './expressions.js';
import { Grouping } from './grouping.js';
import { expandStar, resolveName, type Item, type Names } from './names.js';
import { project } from './projection.js';
import { findColumn, type Analyzed, type Scope } from './scope.js';
import { withDecidedIn } from './subqueries.js';

export async function analyzeSelect(plan: SelectPlan, input: Analyzed, environment: Environment): Promise<Analyzed> {
  const { windows, having } = plan;
  const { scope } = input;
  const items: Item[] = [];
  const aliases: Item[] = [];
  const positions: Expression['at'][] = [];
  for (const expression of plan.items) {
    for (const item of await resolveItem(expression, { scope, aliases, windows }, environment)) {
      items.push(item);
      positions.push(expression.at);
      if (expression.kind === 'alias') aliases.push(item);
    }
  }
  if (!plan.groupBy && !having && !items.some(({ typed }) => contains(typed, isAggregateCall))) {
    return projected(input.root, items, { before: scope }, environment);
  }

  const keys = await resolveKeys(plan, items, { scope, aliases }, environment);
  const grouping = new Grouping(input, keys, environment);
  const lifted = items.map((item, i) => ({ ...item, typed: located(positions[i], () => grouping.lift(item.typed)) }));
  let root: Operator = grouping.operator;
  if (having) {
    const condition = await resolveCondition(having, 'HAVING', { scope, aliases, grouping }, environment);
    root = { kind: 'filter', input: root, condition: located(having.at, () => grouping.lift(condition)) };
  }
  return projected(root, lifted, { grouping }, environment);
}

/** The items as the visible columns above `root`. */
export function projected(
  root: Operator,
  items: readonly Item[],
  rest: Partial<Scope>,
  environment: Environment,
): Analyzed {
  const query = project(root, items, environment);
  return {
    root: query.root,
    scope: { ...rest, visible: query.columns.map((column, i) => ({ column, qualifier: items[i].qualifier })) },
  };
}

async function resolveItem(expression: Expression, names: Names, environment: Environment): Promise<Item[]> {
  if (expression.kind === 'star') return expandStar(expression, names, environment);
  if (expression.kind === 'column') return [resolveName(expression, names, environment)];
  const given = await resolve(expression.kind === 'alias' ? expression.child : expression, names, environment);
  const typed = withDecidedIn(given, environment, false);
  if (expression.kind === 'alias') return [{ typed, name: expression.name }];
  // Spark names a cast of a column after the column.
  const inner = expression.kind === 'cast' ? expression.child : expression;
  return [
    {
      typed,
      name: inner.kind === 'column' ? inner.parts.at(-1)! : inner.kind === 'alias' ? inner.name : displayName(typed),
    },
  ];
}

/** The position, from 1, for which a bare integer stands in GROUP BY and ORDER BY. */
export function ordinalOf(expression: Expression, count: number, clause: 'GROUP' | 'ORDER'): number | undefined {
  if (expression.kind !== 'literal' || expression.type.kind !== 'int' || expression.value === null) return undefined;
  const position = expression.value as number;
  if (position >= 1 && position <= count) return position;
  const message = `${clause} BY position ${position} is not in the select list, which has ${count} columns.`;
  throw sqlError(`${clause}_BY_POS_OUT_OF_RANGE`, message, expression.at);
}

async function resolveKeys(
  plan: SelectPlan,
  items: readonly Item[],
  names: Names,
  environment: Environment,
): Promise<Typed[]> {
  const { groupBy = [], literalKeys } = plan;
  if (groupBy === 'all') return items.map(({ typed }) => typed).filter((typed) => !contains(typed, isAggregateCall));
  return inOrder(groupBy, async (expression, i) => {
    const position = literalKeys ? undefined : ordinalOf(expression, items.length, 'GROUP');
    // The item itself, not a second copy, so that a random key and its item agree.
    const same =
      literalKeys && plan.items[i] === expression && expression.kind !== 'star'
        ? items[i]
        : aliasedBy(expression, names);
    const key = (position ? items[position - 1] : same)?.typed ?? (await resolve(expression, names, environment));
    if (contains(key, (part) => part.kind === 'window' || isAggregateCall(part))) {
      const message = `GROUP BY cannot use the aggregate or window function in ${displayName(key)}.`;
      throw sqlError(position ? 'GROUP_BY_POS_AGGREGATE' : 'GROUP_BY_AGGREGATE', message, expression.at);
    }
    return key;
  });
}

function aliasedBy(expression: Expression, { scope, aliases = [] }: Names): Item | undefined {
  if (expression.kind !== 'column' || expression.parts.length > 1 || findColumn(scope, expression.parts, expression.at))
    return undefined;
  return aliases.find((item) => sameName(item.name, expression.parts[0]));
}
