import type { Block, KuduColumn } from '../driver.js';
import { KeyEncoder } from './key-encoder.js';
import { hashBucket } from './murmur-hash.js';
import type { HashLevel } from './partitioning.js';
import type { Tablet } from './tablets.js';

/** Where in a block the columns of a key are, and their widths. */
type KeyLayout = readonly { readonly position: number; readonly width: number }[];

/** Finds the tablet of each row. */
export class Router {
  private readonly key = new KeyEncoder();
  private readonly levels: { readonly layout: KeyLayout; readonly buckets: number; readonly seed: number }[];
  private readonly range: KeyLayout;
  /** For each combination of buckets, the positions of its tablets in `tablets`, by ascending range. */
  private readonly groups: number[][] = [];

  /** `columns` names those of the blocks to come. */
  constructor(
    private readonly tablets: readonly Tablet[],
    hash: readonly HashLevel[],
    range: readonly KuduColumn[],
    columns: readonly string[],
  ) {
    const layoutOf = (key: readonly KuduColumn[]): KeyLayout =>
      key.map(({ name, width }) => ({ position: columns.indexOf(name), width }));
    this.levels = hash.map(({ columns, buckets, seed }) => ({ layout: layoutOf(columns), buckets, seed }));
    this.range = layoutOf(range);
    tablets.forEach(({ buckets }, position) => {
      const group = buckets.reduce((sum, bucket, level) => sum * hash[level].buckets + bucket, 0);
      (this.groups[group] ??= []).push(position);
    });
    for (const group of this.groups) group?.sort((a, b) => Buffer.compare(tablets[a].lower, tablets[b].lower));
  }

  /** The block's rows for each tablet, in their order, and last those that no tablet covers. */
  split(block: Block): Int32Array[] {
    const targets = new Int32Array(block.rows);
    const counts = new Int32Array(this.tablets.length + 1);
    for (let row = 0; row < block.rows; row++) counts[(targets[row] = this.locate(block, row))]++;
    const sorted = new Int32Array(block.rows);
    let start = 0;
    const parts = Array.from(counts, (count) => sorted.subarray(start, (start += count)));
    for (let row = block.rows - 1; row >= 0; row--) parts[targets[row]][--counts[targets[row]]] = row;
    return parts;
  }

  private locate(block: Block, row: number): number {
    const { key, tablets } = this;
    let combination = 0;
    for (const { layout, buckets, seed } of this.levels) {
      this.encode(layout, block, row);
      combination = combination * buckets + hashBucket(key.bytes, key.length, seed, buckets);
    }
    this.encode(this.range, block, row);
    const group = this.groups[combination] ?? [];
    for (let low = 0, high = group.length; low < high;) {
      const middle = (low + high) >> 1;
      const { lower, upper } = tablets[group[middle]];
      if (key.compare(lower) < 0) high = middle;
      else if (upper.length > 0 && key.compare(upper) >= 0) low = middle + 1;
      else return group[middle];
    }
    return tablets.length;
  }

  private encode(layout: KeyLayout, block: Block, row: number): void {
    this.key.length = 0;
    for (let i = 0; i < layout.length; i++) {
      const { position, width } = layout[i];
      const { data, offsets } = block.columns[position];
      const start = offsets ? offsets[row] : row * width;
      this.key.add(data, start, offsets ? offsets[row + 1] : start + width, width, i === layout.length - 1);
    }
  }
}
