import type { Socket } from 'node:net';
import { throwIfCancelled } from '../../../sdk/index.js';
import { CONNECT_MS, deadline, openFrameSocket, sendFrame } from './frame-socket.js';
import { decode, encode, serialize, split, wireNameOf } from './messages.js';
import type { Message, Method, Request, Response } from './messages.js';
import { fromException, kerberosRefusal, RpcError } from './rpc-error.js';

/** Version 0, with simple authentication. */
const PREAMBLE = Buffer.from('HBas\0\x50', 'latin1');
/** Call id -1: the server refuses the whole connection. */
const NO_CALL = 0xffffffff;
/** Servers keep heartbeats, partial results and asynchronous procedures from clients that name no recent version. */
const VERSION_INFO: Message<'VersionInfo'> = {
  ...{ version: '2.0.0', versionMajor: 2, versionMinor: 0 },
  ...{ url: 'relata', revision: '', user: '', date: '', srcChecksum: '' },
};

export interface CallOptions {
  readonly signal?: AbortSignal;
  /** The request's cell block. */
  readonly cells?: Uint8Array;
  readonly priority?: number;
}

export type Reply<M extends Method> = Response<M> & { readonly cells: Buffer };

interface Answer {
  readonly body: Uint8Array;
  readonly cells: Buffer;
}

/** One socket to one service of one server. Calls overlap, and only unanswered ones keep the process alive. */
export class Connection {
  private readonly socket: Socket;
  private readonly waiting = new Map<number, { resolve(answer: Answer): void; reject(error: unknown): void }>();
  private readonly stopConnectTimer: () => void;
  private lastCallId = 0;
  /** Why the connection can no longer be used. */
  failure: Error | undefined;

  constructor(
    private readonly address: string,
    serviceName: string,
    private readonly timeoutMs: number,
  ) {
    this.socket = openFrameSocket('HBase', address, {
      frame: (frame) => this.receive(frame),
      lost: (reason) => this.lose(reason),
    });
    this.stopConnectTimer = deadline(CONNECT_MS, () => this.lose(`no connection in ${CONNECT_MS} ms`));
    this.socket.once('connect', this.stopConnectTimer).write(PREAMBLE);
    const header = serialize('ConnectionHeader', {
      serviceName,
      userInfo: { effectiveUser: process.env.HADOOP_USER_NAME || process.env.USER || 'relata' },
      cellBlockCodecClass: 'org.apache.hadoop.hbase.codec.KeyValueCodec',
      versionInfo: VERSION_INFO,
    });
    sendFrame(this.socket, [header]);
  }

  async call<M extends Method>(method: M, request: Request<M>, options: CallOptions): Promise<Reply<M>> {
    const { signal, cells, priority } = options;
    throwIfCancelled(signal);
    if (this.failure) throw this.failure;
    const callId = (this.lastCallId = (this.lastCallId + 1) % 2 ** 31);
    const header = encode('RequestHeader', {
      callId,
      methodName: wireNameOf(method),
      requestParam: true,
      cellBlockMeta: cells && { length: cells.length },
      priority,
      timeout: this.timeoutMs,
    });
    sendFrame(this.socket, [header, encode(`${method}Request`, request), ...(cells ? [cells] : [])]);

    const answer = new Promise<Answer>((resolve, reject) => this.waiting.set(callId, { resolve, reject }));
    const cancel = (): void => this.waiting.get(callId)?.reject(signal!.reason);
    // Closing the socket also makes the server drop the call if it is still queued, so it cannot overtake its repeat.
    const stopTimer = deadline(this.timeoutMs, () => this.lose(`no answer in ${this.timeoutMs} ms`));
    signal?.addEventListener('abort', cancel);
    try {
      const { body, cells } = await answer;
      return { ...decode(`${method}Response`, body), cells };
    } catch (error) {
      throwIfCancelled(signal);
      throw error;
    } finally {
      stopTimer();
      signal?.removeEventListener('abort', cancel);
      this.waiting.delete(callId);
    }
  }

  /** Fails every unanswered call, and every later one, with `reason`. */
  close(reason: Error): void {
    this.failure ??= reason;
    this.stopConnectTimer();
    this.socket.destroy();
    this.waiting.forEach(({ reject }) => reject(this.failure));
  }

  private lose(reason: string): void {
    this.close(new RpcError('unreachable', `${this.address}: ${reason}`));
  }

  private receive(frame: Buffer): void {
    const { callId, exception, cellBlockMeta } = decode('ResponseHeader', split(frame, 1)[0]);
    const call = this.waiting.get(callId!);
    if (!exception) {
      return call?.resolve({
        body: split(frame, 2)[1],
        cells: frame.subarray(frame.length - (cellBlockMeta?.length ?? 0)),
      });
    }
    const error = fromException(exception.exceptionClassName, exception.stackTrace, exception.doNotRetry ?? false);
    if (callId !== NO_CALL) return call?.reject(error);
    this.close(/authentication is required/i.test(error.message) ? kerberosRefusal(`HBase at ${this.address}`) : error);
  }
}
