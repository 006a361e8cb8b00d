import type { GivenOptions } from '../../sdk/options/parse-options.js';
import type { Schema } from '../../sdk/types/data-type.js';
import type { Plan } from './logical-plan.js';

export type TablePlan = Extract<Plan, { kind: 'table' }>;

/** One parsed SQL statement. */
export type Statement =
  | { readonly kind: 'query'; readonly query: Plan }
  /** For `using`, the query is a `source` plan. A column list is an `alias` plan around the query. */
  | { readonly kind: 'createView'; readonly name: string; readonly replace: boolean; readonly query: Plan }
  | { readonly kind: 'dropView'; readonly name: string; readonly ifExists: boolean }
  | CreateTableStatement
  | { readonly kind: 'dropTable'; readonly table: readonly string[]; readonly ifExists: boolean }
  | InsertStatement
  /** With no value it shows a setting, and with no key all of them. `set time zone` sets `spark.sql.session.timeZone`. */
  | { readonly kind: 'set'; readonly key?: string; readonly value?: string }
  | { readonly kind: 'reset'; readonly key?: string }
  | { readonly kind: 'explain'; readonly analyze: boolean; readonly query: Plan }
  | { readonly kind: 'cache'; readonly name: string; readonly lazy: boolean; readonly query?: Plan }
  | { readonly kind: 'uncache'; readonly name: string; readonly ifExists: boolean }
  /** A namespace starts with its catalog. */
  | { readonly kind: 'showTables' | 'showViews'; readonly namespace?: readonly string[] }
  | { readonly kind: 'showCatalogs' }
  /** `describe v` has a `table` plan. */
  | { readonly kind: 'describe'; readonly query: Plan };

export interface CreateTableStatement {
  readonly kind: 'createTable';
  readonly table: readonly string[];
  readonly ifNotExists: boolean;
  readonly format?: string;
  readonly options: GivenOptions;
  readonly content: { readonly schema: Schema } | { readonly query: Plan };
}

export interface InsertStatement {
  readonly kind: 'insert';
  readonly table: readonly string[];
  readonly overwrite: boolean;
  /** For a table of a catalog. */
  readonly options?: GivenOptions;
  /** The target's columns in the query's order. Without a list they are all of them, by position. */
  readonly columns?: readonly string[] | 'byName';
  readonly query: Plan;
}
