import { RelataError } from '../../../sdk/index.js';

const MOST_BYTES = 2 ** 32 - 1;

/** Keys as parts of one buffer. */
export interface Keys {
  readonly bytes: Buffer;
  readonly starts: readonly number[];
  readonly ends: readonly number[];
}

export function keysOf(list: readonly Uint8Array[]): Keys {
  let at = 0;
  const ends = list.map((key) => (at += key.length));
  return { bytes: Buffer.concat(list), starts: ends.map((end, i) => end - list[i].length), ends };
}

/** An exact set of byte strings. A `Set` would need a string for each, and stops at 16 million. */
export class KeySet {
  /** Pairs of a hash and the key's number, from 1, with open addressing. */
  private table = new Int32Array(2048);
  private ends = new Uint32Array(1024);
  private bytes = new Uint8Array(4096);
  private size = 0;

  /** False if the set had the key. */
  add(source: Uint8Array, start: number, end: number): boolean {
    let hash = 0x811c9dc5 | 0;
    for (let i = start; i < end; i++) hash = Math.imul(hash ^ source[i], 0x01000193);
    hash ^= hash >>> 15;
    const { table } = this;
    const mask = table.length - 1;
    let at = (hash << 1) & mask;
    for (; table[at + 1] !== 0; at = (at + 2) & mask) {
      if (table[at] === hash && this.equals(table[at + 1], source, start, end)) return false;
    }
    this.store(source, start, end);
    table[at] = hash;
    table[at + 1] = this.size;
    if (this.size * 4 >= table.length) this.grow();
    return true;
  }

  private equals(entry: number, source: Uint8Array, start: number, end: number): boolean {
    return (
      Buffer.compare(this.bytes.subarray(this.ends[entry - 1], this.ends[entry]), source.subarray(start, end)) === 0
    );
  }

  private store(source: Uint8Array, start: number, end: number): void {
    let at = this.ends[this.size];
    const needed = at + end - start;
    if (needed > MOST_BYTES) throw new RelataError('READ_FAILED', 'The keys of one scan of Redis pass 4 GiB.');
    if (needed > this.bytes.length) {
      const larger = new Uint8Array(Math.min(MOST_BYTES, needed * 2));
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const { bytes } = this;
    for (let i = start; i < end; i++) bytes[at++] = source[i];
    this.ends[++this.size] = at;
  }

  private grow(): void {
    const old = this.table;
    const table = (this.table = new Int32Array(old.length * 2));
    const mask = table.length - 1;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      let at = (old[from] << 1) & mask;
      while (table[at + 1] !== 0) at = (at + 2) & mask;
      table[at] = old[from];
      table[at + 1] = old[from + 1];
    }
    const ends = new Uint32Array(table.length / 4 + 1);
    ends.set(this.ends.subarray(0, this.size + 1));
    this.ends = ends;
  }
}
