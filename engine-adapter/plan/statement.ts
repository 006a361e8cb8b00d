import type { Plan } from './logical-plan.js';

/** One parsed SQL statement. */
export type Statement =
  | { readonly kind: 'query'; readonly query: Plan }
  /** For `using`, the query is a `source` plan. A column list is an `alias` plan around the query. */
  | { readonly kind: 'createView'; readonly name: string; readonly replace: boolean; readonly query: Plan }
  | { readonly kind: 'dropView'; readonly name: string; readonly ifExists: boolean }
  | InsertStatement
  /** With no value it shows a setting, and with no key all of them. `set time zone` sets `spark.sql.session.timeZone`. */
  | { readonly kind: 'set'; readonly key?: string; readonly value?: string }
  | { readonly kind: 'reset'; readonly key?: string }
  | { readonly kind: 'explain'; readonly analyze: boolean; readonly query: Plan }
  | { readonly kind: 'cache'; readonly name: string; readonly lazy: boolean; readonly query?: Plan }
  | { readonly kind: 'uncache'; readonly name: string; readonly ifExists: boolean }
  | { readonly kind: 'showTables' | 'showViews' }
  /** `describe v` has a `table` plan. */
  | { readonly kind: 'describe'; readonly query: Plan };

export interface InsertStatement {
  readonly kind: 'insert';
  readonly table: readonly string[];
  readonly overwrite: boolean;
  /** The target's columns in the query's order. Without a list they are all of them, by position. */
  readonly columns?: readonly string[] | 'byName';
  readonly query: Plan;
}
