import { inspect } from 'node:util';
import { messageOf, RelataError } from '../../sdk/errors.js';

export const EXIT = { ok: 0, failed: 1, wrongCall: 2, bySignal: 128 } as const;

/** A wrong call: nothing has run. */
export class UsageError extends RelataError {
  constructor(message: string, code: string = 'INVALID_ARGUMENT') {
    super(code, message);
  }
}

let verbose = false;

export function showStacks(show: boolean): void {
  verbose = show;
}

/** Prints a failure on standard error. `place` is such as `totals.sql, line 3`. */
export function report(error: unknown, place?: string, message: string = messageOf(error)): void {
  const kind = error instanceof RelataError ? `[${error.code}] ` : nameOf(error);
  say(`Error${place ? ` in ${place}` : ''}: ${kind}${message}`);
  if (verbose) say(inspect(error, { depth: 6 }));
}

export function warn(message: string): void {
  say(`Warning: ${message}`);
}

function nameOf(error: unknown): string {
  return error instanceof Error && error.name !== 'Error' ? `${error.name}: ` : '';
}

/** A message may quote data, whose control characters would drive the terminal. */
export function say(message: string): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  // eslint-disable-next-line no-control-regex
  process.stderr.write(`${message.replace(/[\0-\x08\x0b-\x1f\x7f-\x9f]/g, escape)}\n`);
}
