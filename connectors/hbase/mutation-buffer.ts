import { RelataError } from '../../sdk/index.js';
import { showBytes } from './client/byte-range.js';
import type { Mutation } from './client/cells.js';
import type { RowError } from './client/multi.js';

/** HBase warns of, and can be set to refuse, a request of more rows. */
const MOST_ROWS = 5000;
const ERRORS_SHOWN = 5;

export interface BufferSettings {
  readonly doing: string;
  readonly bytes: number;
  /** Whether a row's mutation undoes all that an earlier one does. */
  readonly supersedes: boolean;
  send(mutations: readonly Mutation[]): Promise<RowError[]>;
}

/**
 * Gathers mutations, and sends one batch while the next fills. HBase keeps no order within a batch, so a batch holds a
 * row once, and is sent only when the one before it is done.
 */
export class MutationBuffer {
  private waiting = new Map<string, Mutation>();
  private bytes = 0;
  private rows = 0;
  private sending: Promise<void> = Promise.resolve();

  constructor(private readonly settings: BufferSettings) {}

  /** Gives a promise, which must be awaited, only when there is something to wait for. */
  add(mutation: Mutation): Promise<void> | undefined {
    const key = mutation.row.toString('latin1');
    if (!this.settings.supersedes && this.waiting.has(key)) return this.flush().then(() => this.add(mutation));
    this.waiting.set(key, mutation);
    this.rows++;
    this.bytes += mutation.row.length + mutation.end - mutation.start;
    return this.bytes >= this.settings.bytes || this.waiting.size >= MOST_ROWS ? this.flush() : undefined;
  }

  /** The number of mutations added, once HBase has acknowledged them all. */
  async finish(): Promise<number> {
    await this.flush();
    await this.sending;
    return this.rows;
  }

  /** Waits, so that no write of a failed attempt lands after the next one's. */
  async abandon(): Promise<void> {
    await this.sending.catch(() => undefined);
  }

  private async flush(): Promise<void> {
    await this.sending;
    if (this.waiting.size === 0) return;
    this.sending = this.settings.send([...this.waiting.values()]).then((errors) => this.check(errors));
    this.sending.catch(() => undefined);
    this.waiting = new Map();
    this.bytes = 0;
  }

  private check(errors: readonly RowError[]): void {
    if (errors.length === 0) return;
    const shown = errors.slice(0, ERRORS_SHOWN).map(({ row, error }) => `\n  row ${showBytes(row)}: ${error.message}`);
    const count = errors.length === 1 ? '1 row' : `${errors.length} rows`;
    throw new RelataError('WRITE_FAILED', `${this.settings.doing} failed: HBase refused ${count}.${shown.join('')}`);
  }
}
