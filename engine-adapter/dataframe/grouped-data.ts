import { RelataError } from '../../sdk/errors.js';
import type { Expression } from '../plan/expression.js';
import { callWith, Column, columnOf } from './column.js';
import type { DataFrame } from './data-frame.js';

/** Aggregates as columns, or as an object from a column's name to a function's: `{ pay: 'max' }`. */
export type Aggregates = (Column | readonly Column[] | Readonly<Record<string, string>>)[];

/** What `groupBy` gives. Each result has the grouping columns first. */
export class GroupedData {
  readonly #aggregate: (items: readonly Expression[]) => DataFrame;

  /** @internal */
  constructor(aggregate: (items: readonly Expression[]) => DataFrame) {
    this.#aggregate = aggregate;
  }

  agg(...aggregates: Aggregates): DataFrame {
    const columns = aggregates.flat().flatMap((each) => {
      if (each instanceof Column || typeof each !== 'object') return [each];
      return Object.entries(each).map(([column, name]) => callWith(name.toLowerCase(), [columnOf(column)]));
    });
    return this.#aggregate(columns.map(columnOf));
  }

  /** The rows of each group, in the column `count`. */
  count(): DataFrame {
    return this.agg(callWith('count', [columnOf('*')]).alias('count'));
  }

  sum(...columns: string[]): DataFrame {
    return this.#each('sum', columns);
  }

  avg(...columns: string[]): DataFrame {
    return this.#each('avg', columns);
  }

  mean(...columns: string[]): DataFrame {
    return this.avg(...columns);
  }

  min(...columns: string[]): DataFrame {
    return this.#each('min', columns);
  }

  max(...columns: string[]): DataFrame {
    return this.#each('max', columns);
  }

  #each(name: string, columns: readonly string[]): DataFrame {
    if (columns.length === 0) throw new RelataError('INVALID_ARGUMENT', `${name}() needs the names of the columns.`);
    return this.agg(columns.map((column) => callWith(name, [columnOf(column)])));
  }
}
