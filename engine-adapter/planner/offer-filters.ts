import { leavesOf, type Filter } from '../../sdk/filters/filter.js';
import type { OpenRelation } from '../../sdk/host/open-relation.js';
import { mapInputs, mapSubqueries } from '../plan/operator-tree.js';
import type { Operator, Scan } from '../plan/operator.js';
import { isVolatile, type Attribute, type Typed } from '../plan/typed-expression.js';
import { filtered, split } from './predicates.js';
import { connect, toFilter, type Translation } from './to-filter.js';

/** Hands each scan the filters that stand right above it, and keeps those that it does not apply exactly. */
export function offerFilters(operator: Operator): Operator {
  const planned = mapSubqueries(mapInputs(operator, offerFilters), (query) => ({
    ...query,
    root: offerFilters(query.root),
  }));
  if (planned.kind !== 'filter' || planned.input.kind !== 'scan' || isVolatile(planned.condition)) return planned;
  return offerToScan(planned.input, split('and', planned.condition));
}

function offerToScan(scan: Scan, predicates: readonly Typed[]): Operator {
  const { source } = scan;
  const names = new Map(scan.columns.map(({ id, name }) => [id, name]));
  const nameOf = (column: Attribute): string | undefined => names.get(column.id);
  const pushed = [...scan.pushed];
  const rechecked = [...scan.rechecked];
  const left: Typed[] = [];
  for (const predicate of predicates) {
    const translation = toFilter(predicate, nameOf);
    const conjuncts = !translation
      ? []
      : translation.filter.op === 'and'
        ? translation.filter.filters
        : [translation.filter];
    const taken = conjuncts.flatMap((filter) => negotiate(source, filter));
    // An engine that reads the relation's files itself would bypass whatever the relation filters.
    const complete =
      translation?.exact && !source.relation.files && conjuncts.every((conjunct) => isTaken(conjunct, taken));
    if (!complete) left.push(predicate);
    for (const { filter } of taken) {
      pushed.push(filter);
      if (!complete) rechecked.push(filter);
    }
  }
  return filtered({ ...scan, pushed, rechecked }, left);
}

function isTaken(filter: Filter, taken: readonly Translation[]): boolean {
  return taken.some((each) => each.exact && each.filter === filter);
}

/** The filter if the relation takes it; otherwise the weaker ones that it takes. */
export function negotiate(source: OpenRelation, filter: Filter): Translation[] {
  const verdict = source.verdict(filter);
  if (verdict !== 'unsupported') return [{ filter, exact: verdict === 'exact' }];
  if (!('filters' in filter)) return [];
  const isSupported = (candidate: Filter): boolean => source.verdict(candidate) !== 'unsupported';
  const attempt = (keep: (leaf: Filter) => boolean): Translation[] => {
    const weaker = weaken(filter, (leaf) => keep(leaf) && isSupported(leaf));
    return weaker && isSupported(weaker.filter) ? [{ filter: weaker.filter, exact: false }] : [];
  };
  const whole = attempt(() => true);
  if (whole.length > 0) return whole;
  // (a = 1 and b = 2) or (a = 3 and b = 4) still says something about a, and about b.
  const columns = new Set(leavesOf(filter).map((leaf) => leaf.column));
  return [...columns].flatMap((column) => attempt((leaf) => leavesOf(leaf)[0].column === column));
}

function weaken(filter: Filter, keep: (leaf: Filter) => boolean): Translation | undefined {
  if (!('filters' in filter)) return keep(filter) ? { filter, exact: true } : undefined;
  return connect(
    filter.op,
    filter.filters.map((operand) => weaken(operand, keep)),
  );
}
