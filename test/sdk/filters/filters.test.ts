import fc from 'fast-check';
import {
  columnDomain,
  compareValues,
  filterDomain,
  matchesFilters,
  verdictFor,
  type Domain,
  type Filter,
} from 'relata/sdk';

function filtersOver(values: readonly (string | number)[]): fc.Arbitrary<Filter> {
  const value = fc.constantFrom(...values);
  const column = fc.constant('c');
  const ops = ['=', '<', '<=', '>', '>=', '<=>', ...(typeof values[0] === 'string' ? ['startsWith'] : [])];
  return fc.letrec((tie) => ({
    filter: fc.oneof(
      { maxDepth: 3 },
      fc.record({ op: fc.constantFrom(...ops), column, value }),
      fc.record({ op: fc.constant('in'), column, values: fc.array(value, { minLength: 1, maxLength: 3 }) }),
      fc.record({ op: fc.constantFrom('isNull', 'isNotNull'), column }),
      fc.record({ op: fc.constant('not'), filter: tie('filter') }),
      fc.record({ op: fc.constantFrom('and', 'or'), filters: fc.array(tie('filter'), { minLength: 2, maxLength: 3 }) }),
    ),
  })).filter as fc.Arbitrary<Filter>;
}

function allows({ nullAllowed, ranges }: Domain, value: string | number | null): boolean {
  if (value === null) return nullAllowed;
  return ranges.some(
    ({ low, high }) =>
      (!low || compareValues(value, low.value) >= (low.inclusive ? 0 : 1)) &&
      (!high || compareValues(high.value, value) >= (high.inclusive ? 0 : 1)),
  );
}

test.each([
  ['numbers', [-Infinity, -1, -0, 0, 1, 2, Infinity, NaN]],
  [
    'strings',
    [
      '',
      'a',
      'a\0',
      'ab',
      'b',
      '\ud7ff',
      '\ud7ffa',
      '\ue000',
      '\uffff',
      '😀',
      '\u{10ffff}',
      'a\u{10ffff}',
      'a\u{10ffff}b',
    ],
  ],
])('a domain of %s allows exactly what its filters allow', (_, values) => {
  const property = (filters: Filter[]) =>
    [null, ...values].every((c) => allows(columnDomain(filters, 'c'), c) === matchesFilters(filters, { c }));
  fc.assert(fc.property(fc.array(filtersOver(values), { maxLength: 2 }), property), { seed: 3, numRuns: 400 });
});

test('a domain lists its values once each, in order, and has a span', () => {
  const domain = columnDomain(
    [
      { op: 'in', column: 'c', values: [5, 1, 5, 9] },
      { op: '<', column: 'c', value: 9 },
    ],
    'c',
  );
  expect(domain.values).toEqual([1, 5]);
  expect(domain.span).toEqual({ low: { value: 1, inclusive: true }, high: { value: 5, inclusive: true } });
});

test('a filter of two columns, or on a suffix, has no domain', () => {
  expect(
    filterDomain({
      op: 'or',
      filters: [
        { op: 'isNull', column: 'a' },
        { op: 'isNull', column: 'b' },
      ],
    }),
  ).toBeUndefined();
  expect(filterDomain({ op: 'endsWith', column: 'a', value: 'x' })).toBeUndefined();
});

test('a case-blind store may take = to be checked again, but not its negation', () => {
  const equal: Filter = { op: '=', column: 's', value: 'fig' };
  const caseBlind = () => ({ equality: 'inexact' as const });
  expect(verdictFor(equal, caseBlind)).toBe('inexact');
  expect(verdictFor({ op: 'not', filter: equal }, caseBlind)).toBe('unsupported');
  expect(verdictFor({ op: 'or', filters: [equal, { op: '<', column: 's', value: 'a' }] }, caseBlind)).toBe(
    'unsupported',
  );
});
