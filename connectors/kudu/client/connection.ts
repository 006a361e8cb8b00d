import { connect, type Socket } from 'node:net';
import { FrameReader, messageOf, throwIfCancelled } from '../../../sdk/index.js';
import { decode, encode, split, type Message, type Method } from './codec.js';
import { METHODS } from './messages.js';
import { fromErrorStatus, fromReply, RpcError, secured } from './rpc-error.js';

const GREETING = Buffer.from('hrpc\x09\0\0', 'latin1');
const NEGOTIATION_CALL = -33;
const CONTEXT_CALL = -3;
/** For each step of the handshake. */
export const CONNECT_MS = 2500;

export type Request<M extends Method> = Message<`${M}RequestPB`>;
export type Reply<M extends Method> = Message<`${M}ResponsePB`> & { readonly sidecars: readonly Uint8Array[] };

export interface CallOptions {
  readonly timeoutMs: number;
  readonly signal?: AbortSignal;
  readonly requestId?: Message<'RequestIdPB'>;
}

/** The message of a reply, then its sidecars. */
type Parts = Uint8Array[];

/** One socket to one server, on which calls overlap. Only the timers of unanswered calls keep the process alive. */
export class Connection {
  private readonly socket: Socket;
  private readonly pending = new Map<number, (outcome: Parts | Error) => void>();
  private readonly ready: Promise<void>;
  private nextCallId = 0;
  private failure: Error | undefined;

  /** `address` is `host:port`, with an IPv6 host in brackets. */
  constructor(private readonly address: string) {
    const colon = address.lastIndexOf(':');
    const frames = new FrameReader('Kudu', (frame) => this.receive(frame));
    const callback = (count: number): boolean => {
      try {
        frames.received(count);
      } catch (error) {
        this.lose(messageOf(error));
      }
      return true;
    };
    this.socket = connect({
      host: address.slice(0, colon).replace(/^\[|\]$/g, ''),
      port: Number(address.slice(colon + 1)),
      noDelay: true,
      autoSelectFamily: true,
      onread: { buffer: () => frames.nextBuffer(), callback },
    });
    this.socket.unref();
    this.socket.on('error', (error) => this.lose(messageOf(error)));
    this.socket.on('close', () => this.lose('the connection was closed'));
    this.ready = this.negotiate().catch((error: Error) => this.close(error));
  }

  get isClosed(): boolean {
    return this.failure !== undefined;
  }

  /** Throws an {@link RpcError} for every failure, the `error` field of a reply included. */
  async call<M extends Method>(method: M, request: Request<M>, options: CallOptions): Promise<Reply<M>> {
    const { timeoutMs, signal, requestId } = options;
    await this.ready;
    throwIfCancelled(signal);
    const { service, features } = METHODS[method];
    const header = {
      callId: this.nextCallId++,
      remoteMethod: { serviceName: service, methodName: method },
      timeoutMillis: timeoutMs,
      requiredFeatureFlags: features,
      requestId,
    };
    const [body, ...sidecars] = await this.exchange(header, encode(`${method}RequestPB`, request), options);
    const reply = decode(`${method}ResponsePB`, body);
    const { error } = reply as Message<`${Method}ResponsePB`>;
    if (error) throw fromReply(error);
    return { ...reply, sidecars };
  }

  /** Fails every unanswered call, and every later one, with `reason`. */
  close(reason: Error): void {
    this.failure ??= reason;
    this.socket.destroy();
    for (const settle of this.pending.values()) settle(this.failure);
  }

  private lose(reason: string): void {
    this.close(new RpcError('unreachable', `${this.address}: ${reason}`));
  }

  private async negotiate(): Promise<void> {
    const step = async (message: Message<'NegotiatePB'>): Promise<Message<'NegotiatePB'>> => {
      const body = encode('NegotiatePB', message);
      const [reply] = await this.exchange({ callId: NEGOTIATION_CALL }, body, { timeoutMs: CONNECT_MS });
      return decode('NegotiatePB', reply);
    };
    this.socket.write(GREETING);
    const saslMechanisms = [{ mechanism: 'PLAIN' }];
    const offer = await step({
      step: 'NEGOTIATE',
      supportedFeatures: ['APPLICATION_FEATURE_FLAGS'],
      authnTypes: [{ sasl: {} }],
      saslMechanisms,
    });
    if (!offer.saslMechanisms?.some(({ mechanism }) => mechanism === 'PLAIN')) {
      throw secured(this.address, 'it requires authentication');
    }
    // A server with authentication off takes the name on trust and does not look at the password.
    const token = Buffer.from(`\0${process.env.USER || 'relata'}\0-`);
    const answer = await step({ step: 'SASL_INITIATE', saslMechanisms, token });
    if (answer.step !== 'SASL_SUCCESS') throw secured(this.address, 'it asks for more than a user name');
    this.send({ callId: CONTEXT_CALL }, encode('ConnectionContextPB', {}));
  }

  private async exchange(header: Message<'RequestHeader'>, body: Uint8Array, options: CallOptions): Promise<Parts> {
    if (this.failure) throw this.failure;
    const { timeoutMs, signal } = options;
    const callId = header.callId!;
    const { bytesRead } = this.socket;
    const outcome = await new Promise<Parts | Error>((resolve) => {
      const settle = (result: Parts | Error): void => {
        clearTimeout(timer);
        signal?.removeEventListener('abort', cancel);
        this.pending.delete(callId);
        resolve(result);
      };
      const cancel = (): void => settle(new Error('cancelled'));
      const expire = (): void => {
        if (this.pending.get(callId) !== settle) return;
        settle(new RpcError('unreachable', `${this.address}: no answer in ${timeoutMs} ms`));
        // A socket that has gone silent may never close by itself.
        if (this.socket.bytesRead === bytesRead) this.lose(`no answer in ${timeoutMs} ms`);
      };
      // If the thread was busy, the answer may be waiting unread: give the socket a turn first.
      const timer = setTimeout(() => setTimeout(expire, 50), timeoutMs);
      signal?.addEventListener('abort', cancel);
      this.pending.set(callId, settle);
      this.send(header, body);
    });
    if (Array.isArray(outcome)) return outcome;
    throwIfCancelled(signal);
    throw outcome;
  }

  private send(header: Message<'RequestHeader'>, body: Uint8Array): void {
    const head = Buffer.concat([Buffer.alloc(4), encode('RequestHeader', header)]);
    head.writeUInt32BE(head.length - 4 + body.length);
    this.socket.cork();
    this.socket.write(head);
    this.socket.write(body);
    this.socket.uncork();
  }

  private receive(frame: Buffer): void {
    const [head, body] = split(frame, 2);
    const { callId, isError, sidecarOffsets = [] } = decode('ResponseHeader', head);
    const settle = this.pending.get(callId!);
    if (!isError) return settle?.([0, ...sidecarOffsets].map((start, i) => body.subarray(start, sidecarOffsets[i])));
    const error = fromErrorStatus(this.address, decode('ErrorStatusPB', body));
    if (settle) settle(error);
    else if (callId! < 0) this.close(error);
  }
}
