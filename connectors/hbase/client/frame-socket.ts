import { connect, type Socket } from 'node:net';
import { FrameReader, messageOf } from '../../../sdk/index.js';

/** How long a server may take to accept a connection, and ZooKeeper to answer. */
export const CONNECT_MS = 4000;

export interface FrameListener {
  /** If it throws, the socket is lost. */
  frame(frame: Buffer): void;
  /** May be called more than once. */
  lost(reason: string): void;
}

/** A socket to `host:port` (an IPv6 host in brackets) that delivers whole frames and never keeps the process alive. */
export function openFrameSocket(store: string, address: string, listener: FrameListener): Socket {
  const { hostname, port } = /^\[?(?<hostname>.*?)\]?:(?<port>\d+)$/.exec(address)!.groups!;
  const reader = new FrameReader(store, listener.frame);
  const socket = connect({
    host: hostname,
    port: Number(port),
    noDelay: true,
    autoSelectFamily: true,
    onread: {
      buffer: () => reader.nextBuffer(),
      callback(count) {
        try {
          reader.received(count);
        } catch (error) {
          socket.destroy(error as Error);
        }
        return true;
      },
    },
  });
  return socket
    .unref()
    .on('error', (error) => listener.lost(messageOf(error)))
    .on('close', () => listener.lost('the connection was closed'));
}

export function int32(value: number): Buffer {
  const bytes = Buffer.allocUnsafe(4);
  bytes.writeInt32BE(value);
  return bytes;
}

/** Sends the parts as one frame. */
export function sendFrame(socket: Socket, parts: readonly Uint8Array[]): void {
  socket.cork();
  socket.write(int32(parts.reduce((length, part) => length + part.length, 0)));
  for (const part of parts) socket.write(part);
  socket.uncork();
}

/** A timer that first gives sockets a turn, since an answer may have waited unread while the thread was busy. */
export function deadline(ms: number, expire: () => void): () => void {
  let timer = setTimeout(() => (timer = setTimeout(expire, 50)), ms);
  return () => clearTimeout(timer);
}
