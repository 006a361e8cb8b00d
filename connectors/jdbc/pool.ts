import { createHash } from 'node:crypto';
import { RelataError, throwIfCancelled, type SourceContext } from '../../sdk/index.js';
import type { JdbcConnection, JdbcDialect, StatementResult } from './dialect.js';
import type { Target } from './endpoint.js';

const MOST_IDLE = 8;
const IDLE_MS = 10_000;

/** Stops waiting on an abort, or with `late()` after `ms`. */
function within<T>(work: Promise<T>, signal: AbortSignal, ms: number, late: () => RelataError): Promise<T> {
  let timer: NodeJS.Timeout | undefined;
  let onAbort!: () => void;
  return new Promise<T>((resolve, reject) => {
    work.then(resolve, reject);
    onAbort = () => void Promise.resolve(signal).then(throwIfCancelled).catch(reject);
    if (signal.aborted) onAbort();
    signal.addEventListener('abort', onAbort);
    if (ms > 0) timer = setTimeout(() => reject(late()), ms);
  }).finally(() => {
    clearTimeout(timer);
    signal.removeEventListener('abort', onAbort);
  });
}

/** A connection in use. Close it unless all went well: only then is it fit for another use. */
export class Lease {
  constructor(
    readonly connection: JdbcConnection,
    private readonly signal: AbortSignal,
    private readonly answerMs: number,
  ) {}

  /** Waits for the server, unless the work is cancelled or the user's time limit passes. */
  wait<T>(answer: Promise<T>, signal: AbortSignal = this.signal): Promise<T> {
    return within(answer, signal, this.answerMs, () => {
      const message = `The server gave no answer in ${this.answerMs / 1000} s. Raise "queryTimeout" or "socketTimeout" to wait longer.`;
      return new RelataError('QUERY_TIMEOUT', message);
    });
  }

  async execute(sql: string): Promise<StatementResult> {
    throwIfCancelled(this.signal);
    return this.wait(this.connection.execute(sql));
  }
}

/** A session's connections to one server as one account. */
export class Pool {
  readonly dialect: JdbcDialect;
  private readonly idle = new Map<JdbcConnection, NodeJS.Timeout>();
  private isClosed = false;

  private constructor(readonly target: Target) {
    this.dialect = target.dialect;
  }

  static of(target: Target, context: SourceContext): Pool {
    const key = createHash('sha256').update(JSON.stringify({ ...target, dialect: target.dialect.schemes }));
    return context.shared(`jdbc ${key.digest('hex')}`, () => new Pool(target));
  }

  async take(signal: AbortSignal): Promise<Lease> {
    throwIfCancelled(signal);
    const connection = (await this.reuse(signal)) ?? (await this.connect(signal));
    return new Lease(connection, signal, this.target.answerMs);
  }

  giveBack({ connection }: Lease): void {
    if (this.isClosed || this.idle.size >= MOST_IDLE) return connection.close();
    this.idle.set(connection, setTimeout(() => this.withdraw(connection).close(), IDLE_MS).unref());
  }

  async use<T>(signal: AbortSignal, work: (connection: JdbcConnection) => Promise<T>): Promise<T> {
    const lease = await this.take(signal);
    try {
      const result = await lease.wait(work(lease.connection));
      this.giveBack(lease);
      return result;
    } catch (error) {
      lease.connection.close();
      throw error;
    }
  }

  close(): void {
    this.isClosed = true;
    for (const connection of this.idle.keys()) this.withdraw(connection).close();
  }

  private withdraw(connection: JdbcConnection): JdbcConnection {
    clearTimeout(this.idle.get(connection));
    this.idle.delete(connection);
    return connection;
  }

  /** The server may have ended an idle connection, which is no reason for a query to fail. */
  private async reuse(signal: AbortSignal): Promise<JdbcConnection | undefined> {
    const [connection] = this.idle.keys();
    if (!connection) return undefined;
    try {
      await this.inTime(this.withdraw(connection).execute('select 1'), signal);
      return connection;
    } catch {
      connection.close();
      throwIfCancelled(signal);
      return undefined;
    }
  }

  private async connect(signal: AbortSignal): Promise<JdbcConnection> {
    const attempt = new AbortController();
    const connecting = this.dialect.connect(this.target.endpoint, attempt.signal);
    try {
      return await this.inTime(connecting, signal);
    } catch (error) {
      attempt.abort(error);
      connecting.then((late) => late.close()).catch(() => undefined);
      throw error;
    }
  }

  private inTime<T>(work: Promise<T>, signal: AbortSignal): Promise<T> {
    const { connectMs, endpoint } = this.target;
    return within(work, signal, connectMs, () => {
      const message = `Cannot connect to ${endpoint.host}:${endpoint.port}: no answer in ${connectMs / 1000} s. Check the URL, or raise "connectTimeout".`;
      return new RelataError('CONNECTION_FAILED', message);
    });
  }
}
