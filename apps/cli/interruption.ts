import { constants } from 'node:os';
import { RelataError } from '../../sdk/errors.js';
import { EXIT } from './report.js';

type SignalName = 'SIGINT' | 'SIGTERM' | 'SIGHUP' | 'SIGPIPE';

/** Turns Ctrl-C and its kin into an abort, so that writes are undone. A second Ctrl-C ends the process at once. */
export class Interruption {
  /** The first signal, once there has been one. */
  cause: SignalName | undefined;
  private readonly controller = new AbortController();
  readonly signal: AbortSignal = this.controller.signal;

  constructor() {
    for (const name of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
      process.on(name, () => {
        // `process.exit` would wait for the engine's threads.
        if (this.cause && name === 'SIGINT') process.kill(process.pid, 'SIGKILL');
        this.interrupt(name);
      });
    }
  }

  /** 128 plus the signal's number, as shells expect. */
  get exitCode(): number | undefined {
    return this.cause && EXIT.bySignal + constants.signals[this.cause];
  }

  interrupt(name: SignalName): void {
    this.cause ??= name;
    this.controller.abort(cancelled());
  }
}

export function cancelled(): RelataError {
  return new RelataError('CANCELLED', 'The work was cancelled.');
}
