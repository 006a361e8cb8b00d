import fc from 'fast-check';
import { FrameReader } from 'relata/sdk';
import { encodeKey } from '../../../../connectors/kudu/client/key-encoder.js';
import { hashBucket } from '../../../../connectors/kudu/client/murmur-hash.js';

/** MurmurHash64A in BigInt, as it is defined. */
function plainHash(bytes, seed) {
  const times = (value) => BigInt.asUintN(64, value * 0xc6a4a7935bd1e995n);
  const fold = (value) => value ^ (value >> 47n);
  let hash = BigInt(seed) ^ times(BigInt(bytes.length));
  for (let at = 0; at < bytes.length; at += 8) {
    const word = bytes.subarray(at, at + 8).reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    hash = times(hash ^ (at + 8 <= bytes.length ? times(fold(times(word))) : word));
  }
  return fold(times(fold(hash)));
}

test('the hash in 32-bit halves is the 64-bit hash, for any bytes, seed and bucket count', () => {
  const inputs = [
    fc.uint8Array({ maxLength: 40, size: 'max' }),
    fc.nat(2 ** 32 - 1),
    fc.integer({ min: 2, max: 2 ** 31 - 1 }),
  ];
  fc.assert(
    fc.property(...inputs, (bytes, seed, buckets) => {
      expect(hashBucket(bytes, bytes.length, seed, buckets)).toBe(Number(plainHash(bytes, seed) % BigInt(buckets)));
    }),
    { seed: 1, numRuns: 1000 },
  );
});

test('keys sort by their bytes as their values do', () => {
  const bytes = fc.array(fc.constantFrom(0, 1, 255), { maxLength: 2 }).map((each) => Buffer.from(each));
  const key = fc.tuple(bytes, fc.oneof(fc.integer({ min: -1, max: 1 }), fc.integer()), bytes);
  const encode = ([a, n, b]) => encodeKey([0, 4, 0], [a, new Uint8Array(Int32Array.of(n).buffer), b]);
  fc.assert(
    fc.property(key, key, (x, y) => {
      const order = Buffer.compare(x[0], y[0]) || Math.sign(x[1] - y[1]) || Buffer.compare(x[2], y[2]);
      expect(Buffer.compare(encode(x), encode(y))).toBe(order);
    }),
    { seed: 2, numRuns: 2000 },
  );
});

test('frames come out whole however the socket cuts them', () => {
  const size = fc.oneof(fc.integer({ min: 1, max: 9 }), fc.integer({ min: 10_000, max: 70_000 }));
  fc.assert(
    fc.property(fc.array(size, { maxLength: 6 }), fc.infiniteStream(size), (sizes, cuts) => {
      const sent = sizes.map((length, i) => Buffer.alloc(length, `frame ${i}..`));
      const prefix = ({ length }) => Buffer.from(length.toString(16).padStart(8, '0'), 'hex');
      const stream = Buffer.concat(sent.flatMap((frame) => [prefix(frame), frame]));
      const received = [];
      const reader = new FrameReader('Kudu', (frame) => received.push(frame));
      for (let at = 0; at < stream.length;) {
        const count = stream.copy(reader.nextBuffer(), 0, at, at + cuts.next().value);
        at += count;
        reader.received(count);
      }
      expect(received.map((frame) => frame.toString())).toEqual(sent.map((frame) => frame.toString()));
    }),
    { seed: 3, numRuns: 100 },
  );
});
