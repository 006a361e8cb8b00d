// MurmurHash64A, which Kudu's hash partitions use. It runs for every row written, so it works on 32-bit halves: BigInt
// would allocate at each step.
const M_HIGH = 0xc6a4a793 | 0;
const M_LOW = 0x5bd1e995;
/** A shift by 47 bits moves the high half, less 15 bits, into the low one. */
const SHIFT = 15;

/** The high half of the product with M; its low half is `Math.imul(low, M_LOW)`. */
function timesMHigh(high: number, low: number): number {
  const a = low >>> 16;
  const b = low & 0xffff;
  const middle = (Math.imul(a, M_LOW & 0xffff) + (Math.imul(b, M_LOW & 0xffff) >>> 16)) | 0;
  const upper = ((middle & 0xffff) + Math.imul(b, M_LOW >>> 16)) >>> 16;
  const carry = Math.imul(a, M_LOW >>> 16) + (middle >>> 16) + upper;
  return (carry + Math.imul(high, M_LOW) + Math.imul(low, M_HIGH)) | 0;
}

function wordAt(bytes: Uint8Array, start: number, end: number): number {
  let word = 0;
  for (let at = Math.min(start + 4, end) - 1; at >= start; at--) word = (word << 8) | bytes[at];
  return word;
}

/** The unsigned 64-bit hash of the first `length` bytes, modulo `buckets`. */
export function hashBucket(bytes: Uint8Array, length: number, seed: number, buckets: number): number {
  let high = timesMHigh(0, length);
  let low = seed ^ Math.imul(length, M_LOW);
  for (let at = 0; at < length; at += 8) {
    let wordLow = wordAt(bytes, at, length);
    let wordHigh = wordAt(bytes, at + 4, length);
    if (at + 8 <= length) {
      wordHigh = timesMHigh(wordHigh, wordLow);
      wordLow = Math.imul(wordLow, M_LOW) ^ (wordHigh >>> SHIFT);
      wordHigh = timesMHigh(wordHigh, wordLow);
      wordLow = Math.imul(wordLow, M_LOW);
    }
    low ^= wordLow;
    high = timesMHigh(high ^ wordHigh, low);
    low = Math.imul(low, M_LOW);
  }
  low ^= high >>> SHIFT;
  high = timesMHigh(high, low);
  low = Math.imul(low, M_LOW) ^ (high >>> SHIFT);
  // Sixteen bits at a time, which for usual bucket counts stays within small integers.
  let rest = (high >>> 16) % buckets;
  rest = (rest * 0x10000 + (high & 0xffff)) % buckets;
  rest = (rest * 0x10000 + (low >>> 16)) % buckets;
  return (rest * 0x10000 + (low & 0xffff)) % buckets;
}
