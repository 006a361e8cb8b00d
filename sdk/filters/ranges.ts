import { compareValues } from '../values/compare.js';
import type { Scalar } from '../values/value.js';

/** One end of a range. */
export interface Bound {
  readonly value: Scalar;
  readonly inclusive: boolean;
}

/** The values between two bounds, in the order of {@link compareValues}. A missing bound is open. */
export interface Range {
  readonly low?: Bound;
  readonly high?: Bound;
}

/** Orders two lower bounds (`side` -1) or two upper bounds (`side` 1). */
function compareBounds(a: Bound | undefined, b: Bound | undefined, side: -1 | 1): number {
  if (!a || !b) return side * (Number(!a) - Number(!b));
  return compareValues(a.value, b.value) || side * (Number(a.inclusive) - Number(b.inclusive));
}

function isEmpty({ low, high }: Range): boolean {
  if (!low || !high) return false;
  const order = compareValues(low.value, high.value);
  return order > 0 || (order === 0 && !(low.inclusive && high.inclusive));
}

function flip(bound: Bound): Bound {
  return { value: bound.value, inclusive: !bound.inclusive };
}

/** The same values as ascending ranges that neither overlap nor touch. */
export function unite(ranges: readonly Range[]): Range[] {
  const united: Range[] = [];
  for (const range of ranges.filter((each) => !isEmpty(each)).sort((a, b) => compareBounds(a.low, b.low, -1))) {
    const last = united.at(-1);
    const apart = !last || (last.high && range.low && !isEmpty({ low: flip(last.high), high: flip(range.low) }));
    if (apart) united.push(range);
    else if (compareBounds(range.high, last.high, 1) > 0)
      united[united.length - 1] = { low: last.low, high: range.high };
  }
  return united;
}

/** The values outside united ranges. */
export function complement(ranges: readonly Range[]): Range[] {
  const gaps: Range[] = [];
  let low: Bound | undefined;
  for (const range of ranges) {
    if (range.low) gaps.push({ low, high: flip(range.low) });
    if (!range.high) return gaps;
    low = flip(range.high);
  }
  return [...gaps, { low }];
}

/** The values that are in each list of united ranges. */
export function intersect(lists: readonly (readonly Range[])[]): Range[] {
  return complement(unite(lists.flatMap(complement)));
}

/** The strings that start with `prefix`. */
export function prefixRange(prefix: string): Range {
  const low = { value: prefix, inclusive: true };
  const points = Array.from(prefix, (character) => character.codePointAt(0)!);
  while (points.at(-1) === 0x10ffff) points.pop();
  const last = points.pop();
  if (last === undefined) return { low };
  const next = [...points, last === 0xd7ff ? 0xe000 : last + 1];
  return { low, high: { value: next.map((point) => String.fromCodePoint(point)).join(''), inclusive: false } };
}
