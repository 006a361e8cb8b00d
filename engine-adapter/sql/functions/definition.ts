import type { DataType } from '../../../sdk/types/data-type.js';
import type { Failure } from '../../duckdb/expressions/errors.js';
import type { WindowDefinition } from '../../plan/expression.js';
import type { Typed, TypedCall } from '../../plan/typed-expression.js';

/** What every row of the function table has. Rows may share a name: the first whose `when` holds is taken. */
interface Row {
  /** In lower case. Two calls with the same name and equal operands are the same expression. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** Sees the arguments before any implicit cast. */
  readonly when?: (args: readonly Typed[]) => boolean;
  /** The parameters, such as `string, int?`. See signature.ts. */
  readonly takes: string;
  /** Values for the last parameters, which Spark writes out in a column's name. */
  readonly defaults?: readonly Typed[];
}

/** One row of the function table. */
export interface FunctionDefinition extends Row {
  readonly kind: 'scalar' | 'aggregate' | 'window';
  /** Set when two calls with the same arguments may differ, as with `rand`. Such a call is never moved or folded. */
  readonly volatile?: boolean;
  /** Checks and casts that `takes` cannot express. It runs after those of `takes`. */
  readonly coerce?: (args: readonly Typed[], name: string) => readonly Typed[];
  readonly returns: DataType | ((args: readonly Typed[]) => DataType);
  /** Default: whether any argument is; for an aggregate or window function, true. */
  readonly nullable?: boolean | ((args: readonly Typed[]) => boolean);
  /** The name in a column's name, or the whole text. Default: the name or alias that was called. */
  readonly display?: string | ((args: readonly string[], call: TypedCall) => string);
  /** Set if the function takes `ignore nulls`. */
  readonly skipsNulls?: boolean;
  /** The one frame that a window function has. */
  readonly frame?: (args: readonly Typed[]) => NonNullable<WindowDefinition<Typed>['frame']>;
  /**
   * DuckDB's spelling, in which `$0` is the first argument. A scalar function may use an argument any number of times:
   * it is still evaluated once. The result is cast to the function's type.
   */
  readonly duckdb: string | ((args: string[], call: SqlCall) => string);
}

/** A function that is other functions under its own name, and so needs no spelling for any engine. */
export interface Shorthand extends Row {
  readonly kind: 'shorthand';
  /** With `null`, a column is named after what the function means. */
  readonly display?: ((args: readonly string[]) => string) | null;
  readonly means: (args: readonly Typed[], scope: Scope) => Typed;
}

export type FunctionRow = FunctionDefinition | Shorthand;

/** What typing an expression depends on. */
export interface TypingContext {
  readonly timeZone: string;
  /** The start of the query, in microseconds since 1970, for `current_timestamp` and its kin. */
  readonly now: bigint;
}

export interface Scope extends TypingContext {
  call(name: string, ...args: Typed[]): Typed;
}

/** A call whose DuckDB SQL is being written. */
export interface SqlCall extends TypedCall {
  readonly zone: string;
  readonly isWindow: boolean;
  /** The arguments' own SQL, for a function that must decide by itself when each is evaluated. */
  readonly operands: readonly string[];
  /** Raises an error or, in a `try_` function, gives NULL. */
  readonly fail: Failure;
  /** A DuckDB aggregate or window function with this call's DISTINCT, FILTER and OVER, of the rows that pass `only`. */
  overRows(name: string, args: string, only?: string): string;
}
