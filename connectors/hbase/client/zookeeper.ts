import { messageOf, RelataError } from '../../../sdk/index.js';
import { CONNECT_MS, deadline, int32, openFrameSocket, sendFrame } from './frame-socket.js';
import { kerberosRefusal, RpcError } from './rpc-error.js';

const GET_DATA = 4;
const CLOSE_SESSION = -11;
const NO_NODE = -101;
/** No permission, authentication failed, and SASL required. */
const SECURED = [-102, -115, -124];
/** A reply starts with its request's id, a transaction id and an error code. */
const CODE_AT = 12;
const DATA_AT = 20;

/** Protocol 0, no transaction seen, a timeout, no session yet, and a blank password. */
const NEW_SESSION = [int32(0), Buffer.alloc(8), int32(10_000), Buffer.alloc(8), int32(16), Buffer.alloc(16)];

/** Reads one node in a session of its own. Gives `undefined` if there is no such node. */
function readFrom(address: string, path: string, signal: AbortSignal): Promise<Buffer | undefined> {
  return new Promise((resolve, reject) => {
    let inSession = false;
    const fail = (error: Error): void => {
      stopTimer();
      socket.destroy();
      reject(error);
    };
    const lost = (reason: string): void => fail(new Error(`${address}: ${reason}`));
    const stopTimer = deadline(CONNECT_MS, () => lost(`no answer in ${CONNECT_MS} ms`));
    const frame = (reply: Buffer): void => {
      if (!inSession) {
        inSession = true;
        const name = Buffer.from(path);
        sendFrame(socket, [int32(1), int32(GET_DATA), int32(name.length), name, Buffer.of(0)]);
        return sendFrame(socket, [int32(2), int32(CLOSE_SESSION)]);
      }
      const code = reply.readInt32BE(CODE_AT);
      if (SECURED.includes(code)) return fail(kerberosRefusal(`ZooKeeper at ${address}`));
      if (code !== 0 && code !== NO_NODE) return lost(`ZooKeeper error ${code}`);
      resolve(code === 0 ? reply.subarray(DATA_AT, DATA_AT + reply.readInt32BE(DATA_AT - 4)) : undefined);
      lost('done');
    };
    const socket = openFrameSocket('ZooKeeper', address, { frame, lost });
    signal.addEventListener('abort', () => lost('cancelled'));
    sendFrame(socket, NEW_SESSION);
  });
}

/** What HBase keeps in a node, from the first member of the quorum that answers. */
export async function readNode(quorum: readonly string[], path: string): Promise<Buffer> {
  const readers = quorum.map((address) => ({ address, stop: new AbortController() }));
  const data = await Promise.any(readers.map(({ address, stop }) => readFrom(address, path, stop.signal)))
    .catch((failure: AggregateError) => {
      const advice = 'Check "hbase.zookeeper.quorum"';
      const refusal: unknown = failure.errors.find((error) => error instanceof RelataError);
      throw refusal ?? new RpcError('no-quorum', `${failure.errors.map(messageOf).join('; ')}. ${advice}`);
    })
    .finally(() => readers.forEach(({ stop }) => stop.abort()));
  if (!data?.length) {
    const advice = 'Check that HBase is running, and "zookeeper.znode.parent"';
    throw new RpcError('unreachable', `ZooKeeper has no node ${path}. ${advice}`);
  }
  // The byte FF announces the writer's id, which follows its length.
  return data[0] === 0xff ? data.subarray(5 + data.readInt32BE(1)) : data;
}
