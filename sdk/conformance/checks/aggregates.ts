import { describeFilter, type Filter } from '../../filters/filter.js';
import type { OpenRelation } from '../../host/open-relation.js';
import type { Aggregate, Aggregation } from '../../relation.js';
import { isNested, type Field } from '../../types/data-type.js';
import { canSum, describeAggregation } from '../../host/pushed-requests.js';
import { ensure, Failure, requireOffer, type Capability, type Check } from '../check.js';
import type { Fixtures, Sample } from '../fixtures.js';
import { exactFilters } from '../generate-filters.js';
import { aggregateRows, mergeGroups } from '../reference-groups.js';
import { passes } from '../reference.js';
import { describeError } from '../refusal.js';
import { ensureRows } from '../rows.js';
import { Table } from '../table.js';

const MIXTURES = 30;
const FILTERS_TRIED = 10;
const COUNT_ROWS = { op: 'count' } as const;

type Call = Omit<Aggregate, 'name'>;

function aggregationOf(groupBy: readonly string[], calls: readonly Call[]): Aggregation {
  return { groupBy, aggregates: calls.map((call, i) => ({ ...call, name: `${call.op}_${i + 1}` })) };
}

function callsOn({ name: column, type }: Field): Call[] {
  return (['count', 'min', 'max', ...(canSum(type) ? (['sum'] as const) : [])] as const).map((op) => ({ op, column }));
}

function plainFields(opened: OpenRelation): Field[] {
  return opened.schema.fields.filter(({ type }) => !isNested(type));
}

/** Each aggregate of each column alone, as far as the relation takes them. */
function totals(opened: OpenRelation): Aggregation[] {
  return [COUNT_ROWS, ...plainFields(opened).flatMap(callsOn)]
    .map((call) => aggregationOf([], [call]))
    .filter((each) => opened.aggregates(each));
}

/** Grouping a column by itself adds up its largest values, which no smaller ones then cancel. */
function groupings(opened: OpenRelation): Aggregation[] {
  return plainFields(opened)
    .flatMap(({ name: column, type }) =>
      [[], [COUNT_ROWS], ...(canSum(type) ? [[{ op: 'sum', column } as const]] : [])].map((calls) =>
        aggregationOf([column], calls),
      ),
    )
    .filter((each) => opened.aggregates(each));
}

async function offered(kit: Fixtures): Promise<[Sample, OpenRelation]> {
  const sample = await kit.mixed();
  const opened = await sample.table.open();
  requireOffer(opened.relation.aggregates, 'the relation has no "aggregates"');
  return [sample, opened];
}

/** Gives the number of rows that left the source. */
async function tryAggregation(
  { table, rows }: Sample,
  opened: OpenRelation,
  aggregation: Aggregation,
  filters: readonly Filter[] = [],
): Promise<number> {
  const doing = `With ${[...filters.map(describeFilter), describeAggregation(aggregation)].join(' and ')}`;
  const partials = await table.read({ aggregation, filters }, opened).catch((error: unknown) => {
    throw error instanceof Failure ? error : new Failure(`${doing}, the scan failed: ${describeError(error)}`);
  });
  const matching = rows.filter((row) => passes(row, filters));
  ensureRows(doing, mergeGroups(aggregation, partials), aggregateRows(aggregation, matching));
  return partials.length;
}

const CHECKS: Check[] = [
  {
    name: 'counts, sums and extremes of each type',
    advice:
      'Apply task.filters first and skip NULLs. Add up in a decimal, not in 64 bits or a double. Of no rows, a count is 0 and the others are NULL. Take min and max only where the store orders as Spark does.',
    async run(kit) {
      const [sample, opened] = await offered(kit);
      const taken = totals(opened);
      requireOffer(taken.length > 0, 'every aggregate was refused');
      for (const aggregation of taken) {
        await tryAggregation(sample, opened, aggregation);
        const [{ op, column }] = aggregation.aggregates;
        const { type } = opened.schema.fields.find(({ name }) => name === column) ?? {};
        const positive: Filter = { op: '>', column: column!, value: 0n };
        if (op === 'sum' && type?.kind === 'bigint' && opened.verdict(positive) === 'exact')
          await tryAggregation(sample, opened, aggregation, [positive]);
      }
      const random = kit.random('aggregates');
      for (const filter of exactFilters(sample, opened, random, FILTERS_TRIED))
        for (const each of [taken[0], random.pick(taken)]) await tryAggregation(sample, opened, each, [filter]);
      if (!kit.store.harness.rows) {
        const table = await Table.empty(kit.store, await kit.narrowFields());
        const empty = await table.open();
        for (const each of [...totals(empty), ...groupings(empty)])
          await tryAggregation({ table, rows: [] }, empty, each);
      }
      return [`${taken.length} aggregates taken`];
    },
  },
  {
    name: 'groups hold only equal values',
    advice:
      'Group only by columns that the store tells apart as Spark does: letter case, accents and trailing blanks count, and NULL is a group. Add up in a decimal.',
    async run(kit) {
      const [sample, opened] = await offered(kit);
      const taken = groupings(opened);
      requireOffer(taken.length > 0, 'every grouping was refused');
      const random = kit.random('groups');
      const calls = totals(opened).flatMap(({ aggregates }) => aggregates);
      const mixtures = Array.from({ length: MIXTURES }, () =>
        aggregationOf(
          [
            ...new Set(
              [random.pick(taken), random.pick(taken)].slice(random.below(2)).flatMap(({ groupBy }) => groupBy),
            ),
          ],
          random.shuffled(calls).slice(0, 3),
        ),
      ).filter((each) => opened.aggregates(each));
      for (const aggregation of [...taken, ...mixtures]) await tryAggregation(sample, opened, aggregation);
      for (const filter of exactFilters(sample, opened, random, FILTERS_TRIED))
        await tryAggregation(sample, opened, random.pick(taken), [filter]);
      return [`${taken.length + mixtures.length} groupings taken`];
    },
  },
  {
    name: 'the aggregated rows stay in the store',
    advice: 'Give a row for each group of a partition, over all of its pages, or have "aggregates" give false.',
    async run(kit) {
      await offered(kit);
      const large = await kit.large();
      const opened = await large.table.open();
      const [aggregation] = totals(opened);
      requireOffer(aggregation, 'every aggregate was refused');
      const given = await tryAggregation(large, opened, aggregation);
      const parts = (await large.table.readPartitions({ aggregation }, opened)).length;
      const most = Math.max(parts, large.rows.length / 10);
      ensure(given <= most, `With ${describeAggregation(aggregation)}, ${given} rows left the source.`);
    },
  },
];

export const aggregates: Capability = { name: 'aggregate pushdown', checks: () => CHECKS };
