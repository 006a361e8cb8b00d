import { describeFilter, type Filter } from '../../filters/filter.js';
import type { OpenRelation } from '../../host/open-relation.js';
import { describeOrder } from '../../host/pushed-requests.js';
import type { SortOrder } from '../../relation.js';
import { isNested } from '../../types/data-type.js';
import type { Row } from '../../values/value.js';
import { ensure, requireOffer, type Capability, type Check } from '../check.js';
import type { Fixtures, Sample } from '../fixtures.js';
import { exactFilters } from '../generate-filters.js';
import { compareRows, passes } from '../reference.js';
import { ensureRows, project, show } from '../rows.js';
import { Scan } from '../table.js';

const LIMITS = [1, 4, 9, 14];
const PAIRS = 20;
const FILTERS_TRIED = 10;

interface Offer {
  readonly sample: Sample;
  readonly opened: OpenRelation;
  readonly orders: readonly SortOrder[][];
}

/** Each column in each direction, and some pairs, as far as the relation takes them. */
async function offers(kit: Fixtures): Promise<Offer[]> {
  const mixed = await kit.mixed();
  requireOffer((await mixed.table.open()).relation.sorts, 'the relation has no "sorts"');
  const random = kit.random('orders');
  const found: Offer[] = [];
  for (const sample of [mixed, ...(await kit.keyed())]) {
    const opened = await sample.table.open();
    const keys = opened.schema.fields
      .filter(({ type }) => !isNested(type))
      .flatMap(({ name }) => [0, 1, 2, 3].map((i) => ({ column: name, descending: i > 1, nullsFirst: i % 2 === 0 })))
      .filter((key) => opened.sorts([key]));
    if (keys.length === 0) continue;
    const pairs = Array.from({ length: PAIRS }, () => [random.pick(keys), random.pick(keys)]).filter(
      (pair) => pair[0].column !== pair[1].column && opened.sorts(pair),
    );
    found.push({ sample, opened, orders: [...keys.map((key) => [key]), ...pairs] });
  }
  requireOffer(found.length > 0, 'every order was refused');
  return found;
}

/** Each partition is judged by itself too, since what one gets wrong is often hidden by the others. */
async function tryOrder({ sample, opened }: Offer, orderBy: SortOrder[], filters: readonly Filter[]): Promise<void> {
  const { table, rows } = sample;
  const columns = orderBy.map(({ column }) => column);
  const matching = project(
    rows.filter((row) => passes(row, filters)),
    columns,
  );
  const wholes = new Map<string, Row[]>();
  for (const limit of LIMITS) {
    const doing = `With ${[...filters.map(describeFilter), `the order ${describeOrder(orderBy)}`].join(' and ')} limit ${limit}`;
    const ensureFirst = (given: readonly Row[], all: readonly Row[]): void => {
      const [actual, due] = [given, all].map((each) => each.toSorted((a, b) => compareRows(orderBy, a, b)));
      const lost = due.slice(0, limit).find((row, i) => !actual[i] || compareRows(orderBy, row, actual[i]) !== 0);
      ensure(!lost, `${doing}, the scan left out ${lost && show(lost)}.`);
    };
    await table.store.patiently('A scan', async (signal) => {
      const first = new Scan(opened, { columns, filters, orderBy, limit }, signal);
      const whole = new Scan(opened, { columns, filters }, signal);
      const given: Row[] = [];
      for (const partition of await first.partitions()) {
        const [name, own] = [JSON.stringify(partition), await first.rows(partition)];
        if (!wholes.has(name)) wholes.set(name, await whole.rows(partition));
        ensureFirst(own, wholes.get(name)!);
        given.push(...own);
      }
      ensureRows(doing, given, [], matching);
      ensureFirst(given, matching);
    });
  }
}

const CHECKS: Check[] = [
  {
    name: 'the first rows come, in each order taken',
    advice:
      'Take an order only where the store sorts as Spark does (bytes of UTF-8, NaN above all), place NULLs as each key says, and filter before the limit.',
    async run(kit) {
      const random = kit.random('top-N');
      let tried = 0;
      for (const offer of await offers(kit)) {
        for (const order of offer.orders) await tryOrder(offer, order, []);
        for (const filter of exactFilters(offer.sample, offer.opened, random, FILTERS_TRIED))
          await tryOrder(offer, random.pick(offer.orders), [filter]);
        tried += offer.orders.length;
      }
      return [`${tried} orders taken`];
    },
  },
  {
    name: 'the later rows stay in the store',
    advice: 'Stop each partition at task.limit, or have "sorts" give false.',
    async run(kit) {
      const [{ sample, opened, orders }] = await offers(kit);
      const parts = await sample.table.readPartitions({ orderBy: orders[0], limit: 2 }, opened);
      const most = Math.max(...parts.map((rows) => rows.length));
      ensure(
        most <= 2,
        `With the order ${describeOrder(orders[0])} limit 2, ${most} rows left the source in one partition.`,
      );
    },
  },
];

export const topN: Capability = { name: 'top-N pushdown', checks: () => CHECKS };
