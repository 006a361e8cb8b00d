import type { Filter } from '../filters/filter.js';
import type { OpenRelation } from '../host/open-relation.js';
import { isNested, type Field } from '../types/data-type.js';
import type { Scalar } from '../values/value.js';
import type { Sample } from './fixtures.js';
import type { Random } from './random.js';
import { passes } from './reference.js';
import { identity } from './rows.js';
import { awkwardValues, isLong, plainValue } from './values.js';

const ORDER = ['<', '<=', '>', '>='] as const;
const TEXT = ['startsWith', 'endsWith', 'contains'] as const;
/** Parts of the awkward strings, with the wildcards of LIKE, globs and regular expressions. */
const FRAGMENTS = ['f', 'IG', 'v1-', '5%', '%', '_', '5', '*', '?', '.', '[5', '\\', 'off', '\u{10ffff}'];
const STORED_LITERALS = 6;

const not = (filter: Filter): Filter => ({ op: 'not', filter });

/** Tests of one column: each operator both ways round, and each awkward value, whether the table holds it or not. */
export function simpleFilters({ table, rows }: Sample, random: Random): Filter[] {
  return table.schema.fields.flatMap((field) => {
    const cells = random.shuffled(rows.map((row) => row[field.name])).filter((value) => value !== null);
    const values = [...cells.slice(0, STORED_LITERALS), ...awkwardValues(field.type)].filter((each) => !isLong(each));
    const distinct = [...new Map(values.map((value) => [identity(value), value])).values()];
    return filtersOn(field, isNested(field.type) ? [] : (distinct as Scalar[]), random);
  });
}

/** An `in` for a column of each usual key type. Half of the stored values stand in its middle, in place and in order. */
export function longLists({ table, rows }: Sample, length: number): Filter[] {
  return ['int', 'bigint', 'string'].flatMap((kind): Filter[] => {
    const field = table.schema.fields.find(({ type }) => type.kind === kind);
    if (!field) return [];
    const stored = rows
      .map((row) => row[field.name])
      .filter((value, i) => value !== null && i % 2 === 0)
      .slice(0, length / 2);
    const values = Array.from({ length }, (_, i) => plainValue(field.type, (i - length / 2) * length + 1));
    values.splice(length / 2, stored.length, ...stored);
    return [{ op: 'in', column: field.name, values: values as Scalar[] }];
  });
}

/** Filters that leave nothing to check again, and keep some of the rows. */
export function exactFilters(sample: Sample, opened: OpenRelation, random: Random, count: number): Filter[] {
  const keepsSome = (filter: Filter): boolean => new Set(sample.rows.map((row) => passes(row, [filter]))).size === 2;
  const exact = simpleFilters(sample, random).filter((filter) => opened.verdict(filter) === 'exact');
  return random.shuffled(exact).filter(keepsSome).slice(0, count);
}

function filtersOn({ name: column, type }: Field, values: readonly Scalar[], random: Random): Filter[] {
  const nulls: Filter[] = [
    { op: 'isNull', column },
    { op: 'isNotNull', column },
  ];
  if (values.length === 0) return nulls;
  const [value] = values;
  const texts = type.kind === 'string' ? [...(values as string[]), ...FRAGMENTS] : [];
  const eachOperator: Filter[] = [
    ...nulls,
    ...(['=', '<=>', ...ORDER] as const).map((op) => ({ op, column, value })),
    { op: 'in', column, values: [value, random.pick(values), value] },
    { op: 'in', column, values },
    ...(texts.length > 0 ? TEXT.map((op) => ({ op, column, value: FRAGMENTS[0] })) : []),
  ];
  const eachValue = values.slice(1).flatMap((value): Filter[] => {
    const equal: Filter = { op: '=', column, value };
    return [equal, ...(texts.length > 0 ? [not(equal)] : []), { op: random.pick(ORDER), column, value }];
  });
  const eachText = texts.flatMap((value) => TEXT.map((op) => ({ op, column, value })));
  return [...eachOperator, ...eachOperator.map(not), ...eachValue, ...eachText];
}

/**
 * Lists of filter trees. Most leaves are ones that the connector takes, or few trees would reach it, and half of the
 * lists keep to one column, since many stores push nothing else.
 */
export function filterTrees(
  all: readonly Filter[],
  taken: readonly Filter[],
  random: Random,
  count: number,
): Filter[][] {
  const columnOf = (filter: Filter): string =>
    'column' in filter ? filter.column : columnOf(filter.op === 'not' ? filter.filter : filter.filters[0]);
  const columns = [...new Set(taken.map(columnOf))];
  const byColumn = columns.map((column) => taken.filter((filter) => columnOf(filter) === column));
  return Array.from({ length: count }, () => {
    const pool = random.below(2) === 0 ? random.pick(byColumn) : undefined;
    const tree = (depth: number): Filter => {
      const op = depth === 0 ? 'leaf' : random.pick(['leaf', 'and', 'or', 'or', 'not'] as const);
      if (op === 'leaf') return random.pick(random.below(8) === 0 ? all : (pool ?? random.pick(byColumn)));
      if (op === 'not') return not(tree(depth - 1));
      return { op, filters: Array.from({ length: 2 + Number(random.below(4) === 0) }, () => tree(depth - 1)) };
    };
    return Array.from({ length: 1 + random.below(2) }, () => tree(random.below(4))).flatMap(conjuncts);
  });
}

/** The engine splits an AND before it asks for verdicts. */
export function conjuncts(filter: Filter): Filter[] {
  return filter.op === 'and' ? filter.filters.flatMap(conjuncts) : [filter];
}
