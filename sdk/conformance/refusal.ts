import { messageOf, RelataError } from '../errors.js';
import { Failure } from './check.js';

/** An error from the harness's `create` or `load`: the store itself said no. */
export class StoreRefusal extends Error {}

const CLEAR_CODES: readonly string[] = ['INVALID_VALUE', 'UNSUPPORTED_DATATYPE', 'UNSUPPORTED_FEATURE'];

/** How the host words an error that the connector did not make itself. */
const UNHANDLED = /^(Opening|Reading|Writing to) .*? failed: /;

const endsWord = (rest: string): boolean => !/^\w/.test(rest);

/** Whether a user who got this error would know what was refused. */
export function isClearRefusal(error: unknown, column: string): boolean {
  if (error instanceof StoreRefusal) return true;
  if (!(error instanceof RelataError)) return false;
  if (CLEAR_CODES.includes(error.code)) return true;
  // A driver's syntax error quotes the name that broke the query, and a lost column is not a refused one.
  if (UNHANDLED.test(error.message) || error.code === 'COLUMN_NOT_FOUND') return false;
  return error.location.column === column || error.message.split(column).slice(1).some(endsWord);
}

/** What the work threw, or `undefined` if it succeeded. The kit's own failures, such as a hang, pass through. */
export async function errorOf(work: () => unknown): Promise<Error | undefined> {
  try {
    await work();
    return undefined;
  } catch (error) {
    if (error instanceof Failure) throw error;
    return error as Error;
  }
}

export function describeError(error: unknown): string {
  return error instanceof RelataError ? `[${error.code}] ${error.message}` : messageOf(error);
}

export function ensureCode(error: Error | undefined, codes: readonly string[], doing: string): void {
  if (error instanceof RelataError && codes.includes(error.code)) return;
  const outcome = error ? `gave: ${describeError(error)}` : 'succeeded.';
  throw new Failure(`${doing} must fail with ${codes[0]}, but it ${outcome}`);
}
