import type { Progress } from '../runtime/progress.js';
import type { OptionValue } from './settings.js';

/** What a host such as `relata run` gives every session that the process creates. */
export interface ProcessDefaults {
  /** A session's own `conf` wins over this. */
  readonly conf?: Readonly<Record<string, OptionValue>>;
  readonly onProgress?: (progress: Progress) => void;
  readonly onWarning?: (message: string) => void;
  /** Told when the first action of any session starts, and when the last one ends. */
  readonly onBusy?: (busy: boolean) => void;
  readonly signal?: AbortSignal;
}

interface ProcessState {
  defaults: ProcessDefaults;
  /** Filled only once there are defaults, so that a session which a program drops can be collected. */
  sessions?: Set<{ close(): Promise<void> }>;
  running: number;
}

/** On `globalThis`, because a script may import another copy of relata than the one that runs it. */
export const processState: ProcessState = ((globalThis as Record<symbol, ProcessState | undefined>)[
  Symbol.for('relata.process')
] ??= { defaults: {}, running: 0 });

export function setProcessDefaults(defaults: ProcessDefaults): void {
  processState.defaults = defaults;
  processState.sessions ??= new Set();
}

/** Cancels what is running, waits for its writes to abort, and closes every session. */
export async function closeAllSessions(): Promise<void> {
  await Promise.all([...(processState.sessions ?? [])].map((session) => session.close()));
}

/** Counts an action as running until the returned function is called. */
export function markBusy(): () => void {
  if (processState.running++ === 0) processState.defaults.onBusy?.(true);
  return () => {
    if (--processState.running === 0) processState.defaults.onBusy?.(false);
  };
}
