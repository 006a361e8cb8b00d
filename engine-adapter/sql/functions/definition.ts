/** One row of the function table. */
export interface FunctionDefinition {
  /** In lower case. Two calls with the same name and equal operands are the same expression. */
  readonly name: string;
  readonly kind: 'scalar' | 'aggregate' | 'window';
  /** Set when two calls with the same arguments may differ, as with `rand`. Such a call is never moved or folded. */
  readonly volatile?: boolean;
}

/** What typing an expression depends on. */
export interface TypingContext {
  readonly timeZone: string;
  /** The start of the query, in microseconds since 1970, for `current_timestamp` and its kin. */
  readonly now: bigint;
}
