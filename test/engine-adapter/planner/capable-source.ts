import {
  compareValues,
  Decimal,
  defineSource,
  matchesFilters,
  type Aggregate,
  type Aggregation,
  type Row,
  type Scalar,
  type ScanTask,
  type SortOrder,
  type TableScan,
} from 'relata/sdk';

const PARTITIONS = 3;

function compareRows(orderBy: readonly SortOrder[], a: Row, b: Row): number {
  for (const { column, descending, nullsFirst } of orderBy) {
    const [x, y] = [a[column], b[column]] as (Scalar | null)[];
    const order =
      x === null || y === null
        ? (Number(y === null) - Number(x === null)) * (nullsFirst ? 1 : -1)
        : compareValues(x, y) * (descending ? -1 : 1);
    if (order !== 0) return order;
  }
  return 0;
}

function aggregated({ op, column }: Aggregate, rows: readonly Row[]) {
  const values = rows.map((row) => (column ? row[column] : 1)).filter((value) => value !== null) as Scalar[];
  if (op === 'count') return BigInt(values.length);
  if (values.length === 0) return null;
  if (op !== 'sum') return values.sort(compareValues).at(op === 'min' ? 0 : -1);
  const decimals = values.map((value) => Decimal.parse(String(value)));
  return new Decimal(
    decimals.reduce((sum, each) => sum + each.unscaled, 0n),
    decimals[0].scale,
  );
}

function groups({ groupBy, aggregates }: Aggregation, rows: readonly Row[]): object[] {
  const found = new Map<string, Row[]>();
  for (const row of rows) {
    const key = JSON.stringify(groupBy.map((column) => (row[column] === null ? null : String(row[column]))));
    found.set(key, [...(found.get(key) ?? []), row]);
  }
  return [...found.values()].map((members) => ({
    ...members[0],
    ...Object.fromEntries(aggregates.map((aggregate) => [aggregate.name, aggregated(aggregate, members)])),
  }));
}

/** A source of three partitions that takes everything. It records its tasks, and counts the rows that leave it. */
export function capableSource(schema: string, rows: readonly Row[], overrides: Partial<TableScan> = {}) {
  const seen = { rows: 0, tasks: [] as ScanTask[] };
  const relation: TableScan = {
    schema,
    prunes: true,
    limits: true,
    verdict: () => 'exact',
    sorts: () => true,
    aggregates: () => true,
    statistics: () => ({ rows: rows.length }),
    partitions: () => Array.from({ length: PARTITIONS }, (_, i) => i),
    buildScan(task) {
      const { partition, filters, orderBy = [], limit, aggregation } = task;
      const own = rows.filter((row, i) => i % PARTITIONS === partition && matchesFilters(filters, row));
      const first = own.sort((a, b) => compareRows(orderBy, a, b)).slice(0, limit);
      const given = aggregation ? groups(aggregation, own) : task.orderBy ? first.reverse() : first;
      seen.tasks.push(task);
      seen.rows += given.length;
      return given;
    },
    ...overrides,
  };
  return { source: defineSource({ createRelation: () => relation }), seen };
}
