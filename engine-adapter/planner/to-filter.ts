import type { ComparisonFilter, Filter, TextFilter } from '../../sdk/filters/filter.js';
import { isNested, sameType, types } from '../../sdk/types/data-type.js';
import { compareValues } from '../../sdk/values/compare.js';
import type { Scalar } from '../../sdk/values/value.js';
import type { Attribute, Typed, TypedCall } from '../plan/typed-expression.js';
import { neighbours, widensExactly, type Neighbours } from './numeric-bounds.js';

/** A filter that keeps every row that a predicate keeps, and if `exact`, no other. NOT stands only around its leaves. */
export interface Translation {
  readonly filter: Filter;
  readonly exact: boolean;
}

type Order = '<' | '<=' | '>' | '>=';
type ColumnNames = (column: Attribute) => string | undefined;

const MIRRORED: Record<Order, Order> = { '<': '>', '<=': '>=', '>': '<', '>=': '<=' };
/** Right because Spark's order is total: NaN has a place in it. */
const NEGATED: Record<Order, Order> = { '<': '>=', '<=': '>', '>': '<=', '>=': '<' };
const TEXT_TESTS: Record<string, TextFilter['op']> = {
  startswith: 'startsWith',
  endswith: 'endsWith',
  contains: 'contains',
};

/** Translates a predicate, or its negation, as far as filters can say it. `nameOf` knows the relation's columns. */
export function toFilter(predicate: Typed, nameOf: ColumnNames, negated: boolean = false): Translation | undefined {
  if (predicate.kind === 'column') {
    const column = nameOf(predicate);
    return column === undefined ? undefined : { filter: { op: '=', column, value: !negated }, exact: true };
  }
  if (predicate.kind !== 'call') return undefined;
  const { name } = predicate.fn;
  if (name === 'not') return toFilter(predicate.args[0], nameOf, !negated);
  if (name !== 'and' && name !== 'or') return translateLeaf(predicate, nameOf, negated);
  const op = (name === 'and') !== negated ? 'and' : 'or';
  return connect(
    op,
    predicate.args.map((operand) => toFilter(operand, nameOf, negated)),
  );
}

/** An AND can do without an operand, and then keeps more rows. An OR cannot. */
export function connect(op: 'and' | 'or', operands: readonly (Translation | undefined)[]): Translation | undefined {
  const known = operands.filter((operand) => operand !== undefined);
  if (known.length === 0 || (op === 'or' && known.length < operands.length)) return undefined;
  const filters = known.flatMap(({ filter }) => (filter.op === op ? filter.filters : [filter]));
  return {
    filter: filters.length === 1 ? filters[0] : { op, filters },
    exact: operands.every((operand) => operand?.exact),
  };
}

/** A column, perhaps under a widening cast, against which constants are compared. */
interface Operand {
  readonly column: string;
  around(value: Scalar): Neighbours | undefined;
}

function operandOf(expression: Typed, nameOf: ColumnNames): Operand | undefined {
  let inner = expression.kind === 'cast' ? expression.child : expression;
  while (inner.kind === 'cast' && widensExactly(inner.child.type, inner.type)) inner = inner.child;
  const column = inner.kind === 'column' ? nameOf(inner) : undefined;
  if (column === undefined || isNested(inner.type)) return undefined;
  if (sameType(inner.type, expression.type)) return { column, around: (value) => ({ floor: value, ceiling: value }) };
  return { column, around: (value) => neighbours(value, expression.type, inner.type) };
}

function translateLeaf(
  { fn: { name }, args }: TypedCall,
  nameOf: ColumnNames,
  negated: boolean,
): Translation | undefined {
  if (name === 'isnull' || name === 'isnotnull') return nullTest(args[0], (name === 'isnull') !== negated, nameOf);
  const isComparison = name in MIRRORED || name === '=' || name === '<=>';
  const swapped = isComparison && args[0].kind === 'literal';
  const [subject, ...rest] = swapped ? [args[1], args[0]] : args;
  if (rest.length === 0 || !rest.every((arg) => arg.kind === 'literal')) return undefined;
  const constants = rest.map((arg) => arg.value as Scalar | null);
  if (name === '<=>' && constants[0] === null) return nullTest(subject, !negated, nameOf);

  const operand = operandOf(subject, nameOf);
  const values = constants.filter((value) => value !== null);
  // A NULL in a list adds no match, but it keeps NOT IN from ever being true.
  if (!operand || (values.length < constants.length && (negated || name !== 'in'))) return undefined;
  if (name in MIRRORED) {
    const op = swapped ? MIRRORED[name as Order] : (name as Order);
    return orderTest(operand, negated ? NEGATED[op] : op, values[0]);
  }
  const isText = subject.kind === 'column' && sameType(subject.type, types.string);
  const { column } = operand;
  let positive: Translation | undefined;
  if (name === '=' || name === '<=>' || name === 'in') positive = equalityTest(operand, name, values);
  else if (isText && name === 'like') positive = likeTest(column, values[0] as string, (values[1] ?? '\\') as string);
  else if (isText && Object.hasOwn(TEXT_TESTS, name)) {
    positive = { filter: { op: TEXT_TESTS[name], column, value: values[0] as string }, exact: true };
  }
  if (!negated) return positive;
  return positive?.exact ? { filter: { op: 'not', filter: positive.filter }, exact: true } : undefined;
}

function nullTest(subject: Typed, isNull: boolean, nameOf: ColumnNames): Translation | undefined {
  const column = subject.kind === 'column' ? nameOf(subject) : undefined;
  return column === undefined ? undefined : { filter: { op: isNull ? 'isNull' : 'isNotNull', column }, exact: true };
}

function isOneValue({ floor, ceiling, approximate }: Neighbours): boolean {
  return !approximate && floor !== undefined && ceiling !== undefined && compareValues(floor, ceiling) === 0;
}

function orderTest({ column, around }: Operand, op: Order, value: Scalar): Translation | undefined {
  const near = around(value);
  if (!near) return undefined;
  if (isOneValue(near)) return { filter: { op, column, value: near.floor! }, exact: true };
  const below = op === '<' || op === '<=';
  const bound = below === !near.approximate ? near.floor : near.ceiling;
  return bound === undefined
    ? undefined
    : { filter: { op: below ? '<=' : '>=', column, value: bound }, exact: !near.approximate };
}

function equalityTest(
  operand: Operand,
  op: ComparisonFilter['op'] | 'in',
  wanted: readonly Scalar[],
): Translation | undefined {
  const near = wanted.map(operand.around);
  if (near.length === 1 && near[0]?.approximate) {
    return connect('and', [orderTest(operand, '>=', wanted[0]), orderTest(operand, '<=', wanted[0])]);
  }
  if (near.some((each) => !each || each.approximate)) return undefined;
  const values = near.flatMap((each) => (isOneValue(each!) ? [each!.floor!] : []));
  if (values.length === 0) return undefined;
  const { column } = operand;
  return { filter: op === 'in' ? { op, column, values } : { op, column, value: values[0] }, exact: true };
}

function likeTest(column: string, pattern: string, escape: string): Translation | undefined {
  /** The plain text between the wildcards. */
  const texts = [''];
  let wildcards = '';
  const characters = [...pattern];
  for (let i = 0; i < characters.length; i++) {
    const escaped = characters[i] === escape;
    const character = characters[escaped ? ++i : i];
    if (escaped && ![escape, '%', '_'].includes(character)) return undefined;
    if (escaped || (character !== '%' && character !== '_')) texts[texts.length - 1] += character;
    else {
      wildcards += character;
      texts.push('');
    }
  }
  const test = (op: TextFilter['op'] | '=', value: string, exact: boolean): Translation => ({
    filter: { op, column, value },
    exact,
  });
  if (wildcards === '') return test('=', texts[0], true);
  if (wildcards === '%' && texts[1] === '') return test('startsWith', texts[0], true);
  if (wildcards === '%' && texts[0] === '') return test('endsWith', texts[1], true);
  if (wildcards === '%%' && texts[0] === '' && texts[2] === '') return test('contains', texts[1], true);
  return texts[0] === '' ? undefined : test('startsWith', texts[0], false);
}
