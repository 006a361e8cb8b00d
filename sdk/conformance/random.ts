import { createHash } from 'node:crypto';

/** Repeatable choices. Each `purpose` has a stream of its own, so one check replays without the others. */
export class Random {
  private block: Buffer;
  private used = 0;

  constructor(seed: number, purpose: string) {
    this.block = createHash('sha512').update(`${seed} ${purpose}`).digest();
  }

  /** A whole number from 0 up to, but not including, `end`. */
  below(end: number): number {
    if (this.used === this.block.length) {
      this.block = createHash('sha512').update(this.block).digest();
      this.used = 0;
    }
    this.used += 4;
    return this.block.readUInt32LE(this.used - 4) % end;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const rest = [...items];
    return items.map(() => rest.splice(this.below(rest.length), 1)[0]);
  }
}
