import { createRequire } from 'node:module';
import type * as CliProgress from 'cli-progress';
import type { Progress } from '../../index.js';

/** Work shorter than this shows no bar, and neither does work that keeps printing. */
const QUIET_MS = 1000;
const REDRAW_MS = 200;
const FORMAT = '[{bar}] {value}/{partitions} partitions, {rows} rows, {seconds} s';

/** Shows long work on standard error, if that is a terminal, and gives way to anything else printed there. */
export class ProgressBar {
  private readonly enabled = process.stderr.isTTY && process.env.TERM !== 'dumb';
  private readonly write = process.stderr.write.bind(process.stderr);
  private bar: CliProgress.SingleBar | undefined;
  private timer: NodeJS.Timeout | undefined;
  private latest: Progress | undefined;
  private started = 0;
  private lastPrint = 0;
  private midLine = false;

  constructor() {
    if (!this.enabled) return;
    for (const stream of [process.stdout, process.stderr].filter((each) => each.isTTY)) {
      const write = stream.write.bind(stream) as (...args: unknown[]) => boolean;
      stream.write = (chunk: string | Uint8Array, ...rest: unknown[]): boolean => {
        this.erase();
        this.lastPrint = performance.now();
        if (chunk.length > 0) this.midLine = chunk.at(-1) !== '\n' && chunk.at(-1) !== 10;
        return write(chunk, ...rest);
      };
    }
  }

  readonly update = (progress: Progress): void => {
    if (!this.enabled) return;
    if (progress.done) return this.stop();
    this.latest = progress;
    if (this.timer) return;
    this.started = performance.now();
    this.timer = setInterval(() => this.draw(), REDRAW_MS).unref();
  };

  stop(): void {
    clearInterval(this.timer);
    this.timer = undefined;
    this.erase();
  }

  private draw(): void {
    const now = performance.now();
    if (!this.latest || this.midLine || now - Math.max(this.started, this.lastPrint) < QUIET_MS) return;
    const { rows, partitions, partitionsDone } = this.latest;
    const payload = {
      partitions,
      rows: rows.toLocaleString('en-US'),
      seconds: Math.floor((now - this.started) / 1000),
    };
    if (!this.bar) (this.bar = this.createBar()).start(1, 0, payload);
    this.bar.setTotal(Math.max(partitions, 1));
    this.bar.update(partitionsDone, payload);
  }

  private createBar(): CliProgress.SingleBar {
    const { SingleBar } = createRequire(import.meta.url)('cli-progress') as typeof CliProgress;
    const stream = Object.create(process.stderr, { write: { value: this.write } }) as NodeJS.WriteStream;
    return new SingleBar({ format: FORMAT, barsize: 24, linewrap: true, clearOnComplete: true, stream });
  }

  private erase(): void {
    this.bar?.stop();
    this.bar = undefined;
  }
}
