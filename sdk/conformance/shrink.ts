import { describeFilter, type Filter } from '../filters/filter.js';
import type { Row } from '../values/value.js';
import { columnsOf, tryFilters, type FilterTrial } from './filter-trial.js';
import type { Sample } from './fixtures.js';
import { conjuncts } from './generate-filters.js';
import { errorOf } from './refusal.js';
import { project, showRows, visible } from './rows.js';
import { Table } from './table.js';

/** Each try of fewer rows costs a table. */
const MOST_TABLES = 24;

interface Case {
  readonly sample: Sample;
  readonly trial: FilterTrial;
}

/** Describes the smallest filter and the fewest rows found that still fail. */
export async function shrinkAndDescribe(failing: Case): Promise<string> {
  const { sample, trial } = await shrinkFilters(await shrinkRows(await shrinkFilters(failing)));
  const { table, rows } = sample;
  const opened = await table.open();
  const columns = [...new Set([table.columns[0], ...columnsOf(trial.pushed)])];
  const typed = table.schema.fields.filter(({ name }) => columns.includes(name));
  const isFew = rows.length <= 3;
  const shown = showRows(project(isFew || trial.witnesses.length === 0 ? rows : trial.witnesses, columns));
  return [
    ...trial.pushed.map(
      (filter) => `filter: ${visible(describeFilter(filter))}   (verdict: ${opened.verdict(filter)})`,
    ),
    `columns: ${typed.map(({ name, type }) => `${name} ${type}`).join(', ')}`,
    `${isFew ? 'rows' : `among ${rows.length} rows`}: ${shown}`,
    trial.problem,
  ].join('\n');
}

async function shrinkFilters({ sample, trial }: Case): Promise<Case> {
  const opened = await sample.table.open();
  for (const filters of smallerLists(trial.pushed)) {
    const smaller = await tryFilters(sample, opened, filters.flatMap(conjuncts));
    if (smaller.problem) return shrinkFilters({ sample, trial: smaller });
  }
  return { sample, trial };
}

function smallerLists(filters: readonly Filter[]): Filter[][] {
  return [
    ...(filters.length > 1 ? filters.map((_, i) => filters.toSpliced(i, 1)) : []),
    ...filters.flatMap((filter, i) => smallerFilters(filter).map((smaller) => filters.with(i, smaller))),
  ];
}

function smallerFilters(filter: Filter): Filter[] {
  if (filter.op === 'not') {
    return [filter.filter, ...smallerFilters(filter.filter).map((inner) => ({ ...filter, filter: inner }))];
  }
  if ('filters' in filter) {
    const lists = smallerLists(filter.filters).filter((filters) => filters.length > 1);
    return [...filter.filters, ...lists.map((filters) => ({ ...filter, filters }))];
  }
  if (filter.op !== 'in' || filter.values.length === 1) return [];
  return filter.values.map((_, i) => ({ ...filter, values: filter.values.toSpliced(i, 1) }));
}

async function shrinkRows(failing: Case): Promise<Case> {
  const { store, spec } = failing.sample.table;
  if (store.harness.rows) return failing;
  let best = failing;
  let tables = 0;
  const stillFails = async (rows: readonly Row[]): Promise<boolean> => {
    const before = best;
    tables++;
    // A table that cannot be made only means that this try shows nothing.
    await errorOf(async () => {
      const sample = { table: await Table.empty(store, spec.fields), rows };
      await sample.table.load(rows);
      const trial = await tryFilters(sample, await sample.table.open(), failing.trial.pushed);
      if (trial.problem) best = { sample, trial };
    });
    return best !== before;
  };

  if (await stillFails([failing.trial.witnesses[0] ?? failing.sample.rows[0]])) return best;
  for (let size = best.sample.rows.length >> 1; size > 0; size >>= 1) {
    for (let start = 0; start < best.sample.rows.length && size < best.sample.rows.length && tables < MOST_TABLES;) {
      if (!(await stillFails(best.sample.rows.toSpliced(start, size)))) start += size;
    }
  }
  return best;
}
