import { RelataError } from '../../sdk/errors.js';
import type { TextPosition } from './expression.js';

/** An error about a place in SQL text. `code` is Spark's condition name where there is one. */
export function sqlError(code: string, message: string, at?: TextPosition): RelataError {
  return new RelataError(code, at ? `${message} (line ${at.line}, position ${at.position})` : message, at);
}

/** Runs `work`, and gives the position to any error of ours that has none. */
export function located<T>(at: TextPosition | undefined, work: () => T): T {
  try {
    return work();
  } catch (error) {
    if (!at || !(error instanceof RelataError) || error.location.line !== undefined) throw error;
    const { message } = sqlError(error.code, error.message, at);
    throw new RelataError(error.code, message, { ...error.location, ...at });
  }
}
