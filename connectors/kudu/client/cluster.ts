import { randomUUID } from 'node:crypto';
import { messageOf, RelataError, retry } from '../../../sdk/index.js';
import type { Message, Method } from './codec.js';
import { CONNECT_MS, Connection, type CallOptions, type Reply, type Request } from './connection.js';
import { isFailure, isTransient, RpcError } from './rpc-error.js';

/** How long the driver waits. */
export interface Timeouts {
  /** For the answer to one call. */
  readonly callMs: number;
  /** For a cluster that answers but is busy, or is choosing a leader. */
  readonly retryMs: number;
  /** For a tablet none of whose servers answers. */
  readonly unreachableMs: number;
}

const TIMEOUTS: Timeouts = { callMs: 30_000, retryMs: 45_000, unreachableMs: 5000 };
/** How long to go on trying masters that all refuse the connection. */
const NO_MASTER_MS = 500;

export function addressOf({ host = '', port }: Message<'HostPortPB'>): string {
  return `${host.includes(':') ? `[${host}]` : host}:${port}`;
}

/** What all work on one cluster shares: connections, the leading master, the clock and the numbering of writes. */
export class Cluster {
  readonly timeouts: Timeouts;
  /** The latest timestamp seen. Sent with each request, it makes servers order that request after it. */
  timestamp: bigint | undefined;
  private readonly connections = new Map<string, Connection>();
  private readonly masters: Set<string>;
  private leader: Promise<string> | undefined;
  private closed: RelataError | undefined;
  private readonly clientId = randomUUID().replaceAll('-', '');
  private readonly unfinished = new Set<bigint>();
  private nextSeqNo = 0n;

  constructor(masters: readonly string[], timeouts: Partial<Timeouts> = {}) {
    this.masters = new Set(masters);
    this.timeouts = { ...TIMEOUTS, ...timeouts };
  }

  observe(timestamp: bigint | undefined): void {
    if (timestamp !== undefined && timestamp > (this.timestamp ?? 0n)) this.timestamp = timestamp;
  }

  /** One attempt at one server. */
  async call<M extends Method>(
    address: string,
    method: M,
    request: Request<M>,
    options: Partial<CallOptions> = {},
  ): Promise<Reply<M>> {
    if (this.closed) throw this.closed;
    let connection = this.connections.get(address);
    if (!connection || connection.isClosed) this.connections.set(address, (connection = new Connection(address)));
    return connection.call(method, request, { ...options, timeoutMs: options.timeoutMs ?? this.timeouts.callMs });
  }

  /** Calls the leading master, following it if it changes. */
  callMaster<M extends Method>(method: M, request: Request<M>, signal?: AbortSignal): Promise<Reply<M>> {
    const started = performance.now();
    return retry({ timeoutMs: this.timeouts.retryMs, retryable: isTransient, signal }, async () => {
      const leader = (this.leader ??= this.findLeader(started));
      try {
        return await this.call(await leader, method, request, { signal });
      } catch (error) {
        if (this.leader === leader) this.leader = undefined;
        throw error;
      }
    });
  }

  /** Runs `work` with a source of request ids, one an attempt, by which servers apply it only once. */
  async once<T>(work: (nextAttempt: () => Message<'RequestIdPB'>) => Promise<T>): Promise<T> {
    const { clientId, unfinished } = this;
    const seqNo = this.nextSeqNo++;
    let attemptNo = 0n;
    unfinished.add(seqNo);
    try {
      return await work(() => {
        const [firstIncompleteSeqNo] = unfinished;
        return { clientId, seqNo, firstIncompleteSeqNo, attemptNo: attemptNo++ };
      });
    } finally {
      unfinished.delete(seqNo);
    }
  }

  close(): void {
    this.closed ??= new RelataError('CONNECTION_FAILED', 'The Kudu client has been closed.');
    for (const connection of this.connections.values()) connection.close(this.closed);
    this.connections.clear();
  }

  private async findLeader(started: number): Promise<string> {
    const asked = [...this.masters];
    try {
      return await Promise.any(asked.map((address) => this.askIfLeader(address)));
    } catch (failure) {
      const errors = (failure as AggregateError).errors as Error[];
      const answered = errors.find((error) => !isFailure(error, 'unreachable'));
      if (answered && !isFailure(answered, 'refused')) throw answered;
      if (!answered && performance.now() - started < NO_MASTER_MS) throw errors[0];
      const advice = 'Check that Kudu is running, and that "kudu.master" names its masters.';
      const message = `Cannot reach a Kudu master at ${asked.join()} (${errors.map(messageOf).join('; ')}). ${advice}`;
      throw new RelataError('CONNECTION_FAILED', message, { option: 'kudu.master', cause: errors[0] });
    }
  }

  private async askIfLeader(address: string): Promise<string> {
    const { role, masterAddrs = [] } = await this.call(address, 'ConnectToMaster', {}, { timeoutMs: CONNECT_MS });
    // Masters that the user left out are found through those that were named.
    if (masterAddrs.length > 1) for (const master of masterAddrs) this.masters.add(addressOf(master));
    if (role !== 'LEADER') throw new RpcError('moved', `the master ${address} is not the leader`);
    return address;
  }
}
