import { setTimeout as sleep } from 'node:timers/promises';
import { RelataError, throwIfCancelled } from './errors.js';

/** When and how often {@link retry} tries again. */
export interface RetryPolicy {
  /** The most attempts, the first included. Default: no limit, so give this or `timeoutMs`. */
  readonly attempts?: number;
  /** No attempt starts later than this after the first. */
  readonly timeoutMs?: number;
  /** Default: every error but a RelataError that is not `retryable`. */
  readonly retryable?: (error: unknown) => boolean;
  readonly signal?: AbortSignal;
}

const FIRST_DELAY_MS = 20;
const LONGEST_DELAY_MS = 2000;

/** Runs `work` until it succeeds, with exponential back-off and jitter, and throws its last error. Attempts count from 0. */
export async function retry<T>(policy: RetryPolicy, work: (attempt: number) => Promise<T>): Promise<T> {
  const afterFailure = backOff(policy);
  for (let attempt = 0; ; attempt++) {
    throwIfCancelled(policy.signal);
    try {
      return await work(attempt);
    } catch (error) {
      await afterFailure(error);
    }
  }
}

/** For loops that {@link retry} cannot wrap: the returned function waits before the next attempt, or throws the error. */
export function backOff(policy: RetryPolicy): (error: unknown) => Promise<void> {
  const { attempts = Infinity, timeoutMs = Infinity, retryable = isRetryable, signal } = policy;
  const deadline = performance.now() + timeoutMs;
  let failures = 0;
  return async (error) => {
    throwIfCancelled(signal);
    const delay = Math.min(LONGEST_DELAY_MS, FIRST_DELAY_MS * 2 ** failures) * (0.5 + Math.random() / 2);
    if (++failures >= attempts || !retryable(error) || performance.now() + delay > deadline) throw error;
    await sleep(delay, undefined, { signal }).catch(() => throwIfCancelled(signal));
  };
}

function isRetryable(error: unknown): boolean {
  return !(error instanceof RelataError) || error.retryable;
}
