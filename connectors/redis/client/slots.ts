export const SLOTS = 16_384;

const [OPEN, CLOSE] = Buffer.from('{}');

const CRC16 = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  return crc;
});

/** The cluster slot of a key. If its first `{` and the next `}` have something between them, only that counts. */
export function slotOf(bytes: Uint8Array, start: number = 0, end: number = bytes.length): number {
  let open = start;
  while (open < end && bytes[open] !== OPEN) open++;
  let close = open + 1;
  while (close < end && bytes[close] !== CLOSE) close++;
  if (close < end && close > open + 1) [start, end] = [open + 1, close];
  let crc = 0;
  for (let i = start; i < end; i++) crc = ((crc << 8) & 0xffff) ^ CRC16[(crc >> 8) ^ bytes[i]];
  return crc % SLOTS;
}

export const TAG_BYTES = 6;
let tags: Buffer[] | undefined;

/** Text in braces that puts a key in this slot, if no brace comes before it. */
export function tagOf(slot: number): Buffer {
  if (!tags) {
    tags = new Array<Buffer>(SLOTS);
    for (let n = 36 ** 3, found = 0; found < SLOTS; n++) {
      const tag = Buffer.from(`{${n.toString(36)}}`);
      const at = slotOf(tag);
      if (!tags[at]) found++;
      tags[at] ??= tag;
    }
  }
  return tags[slot];
}
