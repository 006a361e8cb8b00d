import { describeFilter, type Filter } from '../../filters/filter.js';
import { ensure, requireOffer, type Capability, type Check } from '../check.js';
import type { Fixtures, Sample } from '../fixtures.js';
import { simpleFilters } from '../generate-filters.js';
import { passes } from '../reference.js';
import { ensureRows } from '../rows.js';

const FILTERS_TRIED = 30;

async function limited(kit: Fixtures): Promise<Sample> {
  const sample = await kit.mixed();
  requireOffer((await sample.table.open()).relation.limits, 'the relation does not set "limits"');
  return sample;
}

async function ensureEnough({ table, rows }: Sample, limit: number, filters: readonly Filter[]): Promise<void> {
  const matching = rows.filter((row) => passes(row, filters));
  const actual = await table.read({ limit, filters });
  const doing = `With ${[...filters.map(describeFilter), `limit ${limit}`].join(' and ')}`;
  const due = Math.min(limit, matching.length);
  ensure(actual.length >= due, `${doing}, the scan gave ${actual.length} rows where ${due} were due.`);
  ensureRows(doing, actual, [], matching);
}

const CHECKS: Check[] = [
  {
    name: 'enough rows come, filtered first',
    advice: 'Give each partition the whole of task.limit, and count only the rows that pass the filters.',
    async run(kit) {
      const sample = await limited(kit);
      const { length } = sample.rows;
      for (const limit of [1, 7, length, length + 1]) await ensureEnough(sample, limit, []);
      const opened = await sample.table.open();
      const random = kit.random('limit');
      const exact = simpleFilters(sample, random).filter((filter) => opened.verdict(filter) === 'exact');
      for (const filter of random.shuffled(exact).slice(0, FILTERS_TRIED)) await ensureEnough(sample, 2, [filter]);
      const large = await kit.large();
      await ensureEnough(large, Math.ceil(large.rows.length / 4), []);
    },
  },
  {
    name: 'the other rows stay in the store',
    advice: 'Stop each partition at task.limit, or do not set "limits".',
    async run(kit) {
      const { table } = await limited(kit);
      for (const limit of [1, 7]) {
        const most = Math.max(...(await table.readPartitions({ limit })).map((rows) => rows.length));
        ensure(most <= limit, `With limit ${limit}, ${most} rows left the source in one partition.`);
      }
    },
  },
];

export const limit: Capability = { name: 'limit pushdown', checks: () => CHECKS };
