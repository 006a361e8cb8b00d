import { brand } from './brand.js';

/** The codes that connectors share. SQL errors carry Spark's condition name where there is one, and a connector may add its own. */
export type ErrorCode =
  | 'MISSING_OPTION'
  | 'UNKNOWN_OPTION'
  | 'INVALID_OPTION'
  | 'INVALID_ARGUMENT'
  | 'INVALID_VALUE'
  | 'INVALID_CONNECTOR'
  | 'DATA_SOURCE_NOT_FOUND'
  | 'TABLE_OR_VIEW_NOT_FOUND'
  | 'TABLE_OR_VIEW_ALREADY_EXISTS'
  | 'COLUMN_NOT_FOUND'
  | 'SCHEMA_MISMATCH'
  | 'UNSUPPORTED_DATATYPE'
  | 'UNSUPPORTED_FEATURE'
  | 'CONNECTION_FAILED'
  | 'READ_FAILED'
  | 'WRITE_FAILED'
  | 'CANCELLED'
  | (string & {});

/** Where a failure happened, for programs. The message says the same for people. */
export interface ErrorLocation {
  readonly option?: string;
  readonly table?: string;
  readonly column?: string;
  readonly file?: string;
  /** From 1, in a file or in SQL text. */
  readonly line?: number;
  /** From 0, within the line of SQL text, as Spark counts. */
  readonly position?: number;
}

/** What a {@link RelataError} carries beside its code and message. */
export interface ErrorDetails extends ErrorLocation {
  readonly cause?: unknown;
  /** True when the same work may succeed if it is run again. */
  readonly retryable?: boolean;
}

/**
 * Every error that relata throws. The message says what failed, where, and what to do.
 *
 * A partition that fails with a RelataError is read again only if the error is `retryable`. Any other error has an
 * unknown cause, so it is retried.
 */
export class RelataError extends Error {
  override readonly name: string = 'RelataError';
  readonly code: ErrorCode;
  readonly location: ErrorLocation;
  readonly retryable: boolean;

  constructor(code: ErrorCode, message: string, details: ErrorDetails = {}) {
    const { cause, retryable = false, ...location } = details;
    super(message, cause === undefined ? undefined : { cause });
    this.code = code;
    this.location = location;
    this.retryable = retryable;
  }
}
brand(RelataError, 'RelataError');

/** The standard refusal: `unsupported('Overwriting a Kudu table', 'Use mode "append".')`. */
export function unsupported(what: string, advice?: string): RelataError {
  return new RelataError('UNSUPPORTED_FEATURE', `${what} is not supported.${advice ? ` ${advice}` : ''}`);
}

/** The message of anything thrown. */
export function messageOf(error: unknown): string {
  if (typeof error !== 'object' || error === null || !('message' in error)) return String(error);
  // A connection refused on several addresses is an AggregateError with no message of its own.
  if (!error.message && 'errors' in error && Array.isArray(error.errors)) return error.errors.map(messageOf).join('; ');
  const message = String(error.message);
  // `fetch` says only "fetch failed", and keeps the reason in its cause.
  const reason = error instanceof RelataError || !('cause' in error) ? '' : (error.cause as Error | undefined)?.message;
  return reason && !message.includes(reason) ? `${message}: ${reason}` : message;
}

/** Throws the error with which the work was stopped: the signal's own if it is a RelataError, otherwise `CANCELLED`. */
export function throwIfCancelled(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw cancellation(signal);
}

export function cancellation(signal: AbortSignal): RelataError {
  const reason: unknown = signal.reason;
  if (reason instanceof RelataError) return reason;
  return new RelataError('CANCELLED', `The work was cancelled: ${messageOf(reason)}`, { cause: reason });
}
