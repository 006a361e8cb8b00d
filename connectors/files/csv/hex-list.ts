import type { Value } from '../../../sdk/index.js';

/** How Spark writes bytes to CSV: `[0A FF]`. */
export function toHexList(value: Value): string {
  const digits = Buffer.from(value as Uint8Array).toString('hex');
  return `[${digits.toUpperCase().replace(/..(?!$)/g, '$& ')}]`;
}

/** The bytes that such a list stands for. Any other text stands for itself. */
export function fromHexList(bytes: Buffer, start: number, end: number): Buffer {
  const text = bytes.toString('latin1', start, end);
  const listed = Buffer.from(text.slice(1, -1).replaceAll(' ', ''), 'hex');
  return toHexList(listed) === text ? listed : bytes.subarray(start, end);
}
