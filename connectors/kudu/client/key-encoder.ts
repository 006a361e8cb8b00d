/** Builds keys whose byte order is the order of their values. One encoder is reused, so that a row allocates nothing. */
export class KeyEncoder {
  bytes = new Uint8Array(64);
  length = 0;

  /** Adds a cell of a column of that `width`. Only the `last` column of a key may leave a string unterminated. */
  add(data: Uint8Array, start: number, end: number, width: number, last: boolean): void {
    const most = this.length + (end - start) * 2 + 2;
    if (most > this.bytes.length) {
      const larger = new Uint8Array(most * 2);
      larger.set(this.bytes);
      this.bytes = larger;
    }
    const { bytes } = this;
    let at = this.length;
    if (width > 0) {
      bytes[at++] = data[end - 1] ^ 0x80;
      for (let i = end - 2; i >= start; i--) bytes[at++] = data[i];
    } else {
      for (let i = start; i < end; i++) if ((bytes[at++] = data[i]) === 0 && !last) bytes[at++] = 1;
      if (!last) bytes.fill(0, at, (at += 2));
    }
    this.length = at;
  }

  /** Negative, zero or positive as the key so far is below, equal to or above `other`. */
  compare(other: Uint8Array): number {
    const shared = Math.min(this.length, other.length);
    for (let i = 0; i < shared; i++) if (this.bytes[i] !== other[i]) return this.bytes[i] - other[i];
    return this.length - other.length;
  }
}

/** The key of columns of these widths, or its beginning if there are fewer cells. */
export function encodeKey(widths: readonly number[], cells: readonly Uint8Array[]): Uint8Array {
  const key = new KeyEncoder();
  cells.forEach((cell, i) => key.add(cell, 0, cell.length, widths[i], i === widths.length - 1));
  return key.bytes.subarray(0, key.length);
}
