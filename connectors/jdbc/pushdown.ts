import {
  describeFilter,
  unsupported,
  verdictFor,
  type Aggregate,
  type Aggregation,
  type ColumnFilter,
  type Comparisons,
  type Filter,
  type Scalar,
  type ScanRequest,
  type SortOrder,
  type Verdict,
} from '../../sdk/index.js';
import type { ReadColumn } from './custom-schema.js';
import type { JdbcDialect } from './dialect.js';

/** Servers refuse statements from 4 MiB on, as some are set up. */
const LONGEST_CONDITION = 3 << 20;
const PATTERNS = { startsWith: ['', '%'], endsWith: ['%', ''], contains: ['%', '%'] } as const;
const WITHOUT_EXTREMES = ['boolean', 'binary'];

const allOf = <T>(parts: readonly (T | undefined)[]): T[] | undefined =>
  parts.includes(undefined) ? undefined : (parts as T[]);

/** Judges what the server can do for a scan, and spells it. Users' values reach SQL only through `dialect.literal`. */
export class Pushdown {
  private readonly columns: ReadonlyMap<string, ReadColumn>;

  constructor(
    private readonly dialect: JdbcDialect,
    columns: readonly ReadColumn[],
  ) {
    this.columns = new Map(columns.map((column) => [column.name, column]));
  }

  column(name: string): ReadColumn | undefined {
    return this.columns.get(name);
  }

  verdict(filter: Filter): Verdict {
    const verdict = verdictFor(filter, (name) => this.comparisons(name));
    const length = verdict === 'unsupported' ? undefined : this.condition(filter)?.length;
    return length !== undefined && length <= LONGEST_CONDITION ? verdict : 'unsupported';
  }

  sorts(orderBy: readonly SortOrder[]): boolean {
    return orderBy.every(({ column }) => this.isExact(column, 'order'));
  }

  aggregates({ groupBy, aggregates }: Aggregation): boolean {
    const computes = ({ op, column }: Aggregate): boolean => {
      if (column === undefined) return true;
      if (op === 'count' || op === 'sum') return this.comparisons(column) !== undefined;
      return this.isExact(column, 'order') && !WITHOUT_EXTREMES.includes(this.column(column)!.type.kind);
    };
    return groupBy.every((column) => this.isExact(column, 'equality')) && aggregates.every(computes);
  }

  /** The expressions for the request's columns, in their order. */
  selection({ columns, aggregation }: Pick<ScanRequest, 'columns' | 'aggregation'>): string {
    const expression = (name: string): string => {
      if (!aggregation)
        return this.column(name)!.mapping.select?.(this.dialect.quote(name)) ?? this.dialect.quote(name);
      const aggregate = aggregation.aggregates.find((each) => each.name === name);
      if (!aggregate) return this.comparable(name);
      return `${aggregate.op}(${aggregate.column === undefined ? '*' : this.comparable(aggregate.column)})`;
    };
    const constant = aggregation?.groupBy.length === 0 ? 'count(*)' : '1';
    return columns.map(expression).join(', ') || constant;
  }

  /** All that follows the table. `partition` is a further condition. */
  clauses({ filters, aggregation, orderBy = [], limit }: ScanRequest, partition: string | null): string {
    const spelled = filters.map((filter) => {
      const sql = this.condition(filter);
      if (sql === undefined) throw unsupported(`Pushing the filter ${describeFilter(filter)} to this database`);
      return sql;
    });
    const conditions = partition === null ? spelled : [`(${partition}\n)`, ...spelled];
    const clause = (keyword: string, parts: readonly string[], separator: string = ', '): string =>
      parts.length > 0 ? ` ${keyword} ${parts.join(separator)}` : '';
    return [
      clause('where', conditions, ' and '),
      clause('group by', aggregation?.groupBy.map((name) => this.comparable(name)) ?? []),
      clause(
        'order by',
        orderBy.map((order) => this.sortKey(order)),
      ),
      limit === undefined ? '' : ` limit ${limit}`,
    ].join('');
  }

  private comparisons(name: string): Comparisons | undefined {
    const column = this.column(name);
    return column?.comparisons === null ? undefined : (column?.comparisons ?? column?.mapping);
  }

  private isExact(name: string, kind: keyof Comparisons): boolean {
    return this.comparisons(name)?.[kind] === 'exact' && !this.column(name)!.unsortable;
  }

  private comparable(name: string): string {
    const quoted = this.dialect.quote(name);
    return this.column(name)!.mapping.comparable?.(quoted) ?? quoted;
  }

  private sortKey({ column, descending, nullsFirst }: SortOrder): string {
    const key = `${this.comparable(column)}${descending ? ' desc' : ''}`;
    const isNatural = nullsFirst === (this.dialect.nullsSortFirst !== descending);
    if (isNatural || !this.column(column)!.nullable) return key;
    return `(${this.dialect.quote(column)} is null)${nullsFirst ? ' desc' : ''}, ${key}`;
  }

  private condition(filter: Filter): string | undefined {
    if ('column' in filter) return this.test(filter);
    const parts = allOf((filter.op === 'not' ? [filter.filter] : filter.filters).map((each) => this.condition(each)));
    return parts && (filter.op === 'not' ? `(not (${parts[0]}))` : `(${parts.join(` ${filter.op} `)})`);
  }

  private test(filter: ColumnFilter): string | undefined {
    const column = this.column(filter.column)!;
    const [bare, comparable] = [this.dialect.quote(column.name), this.comparable(column.name)];
    const against = (operator: string, value: Scalar, rest: string = ''): string | undefined => {
      const literal = this.dialect.literal(value, column.type);
      return literal && `${comparable} ${operator} ${literal}${rest}`;
    };
    switch (filter.op) {
      case 'isNull':
        // In MySQL, IS NULL finds the zero dates of a NOT NULL column.
        return column.nullable ? `${bare} is null` : '1 = 0';
      case 'isNotNull':
        return column.nullable ? `${bare} is not null` : '1 = 1';
      case 'in':
        return this.membership(column, filter.values);
      case '=':
        return this.membership(column, [filter.value]);
      case '<=>': {
        const equal = this.membership(column, [filter.value]);
        return equal && `(${equal} and ${bare} is not null)`;
      }
      case 'startsWith':
      case 'endsWith':
      case 'contains':
        return against('like', PATTERNS[filter.op].join(filter.value.replace(/[!%_]/g, '!$&')), " escape '!'");
      default:
        return against(filter.op, filter.value);
    }
  }

  private membership(column: ReadColumn, values: readonly Scalar[]): string | undefined {
    const literals = allOf(values.map((value) => this.dialect.literal(value, column.type)));
    if (!literals) return undefined;
    const test = literals.length === 1 ? `= ${literals[0]}` : `in (${literals.join(',')})`;
    const exact = `${this.comparable(column.name)} ${test}`;
    return values.every((value) => column.seeks?.(value))
      ? `(${this.dialect.quote(column.name)} ${test} and ${exact})`
      : exact;
  }
}
