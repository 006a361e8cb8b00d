import fc from 'fast-check';
import { matchesFilters, parseType, type Filter, type Row } from 'relata/sdk';
import { filterTrees, simpleFilters } from '../../../sdk/conformance/generate-filters.js';
import { Random } from '../../../sdk/conformance/random.js';
import { passes } from '../../../sdk/conformance/reference.js';
import { awkwardValues, isLong } from '../../../sdk/conformance/values.js';

const not = (filter: Filter): Filter => ({ op: 'not', filter });
const isOne: Filter = { op: '=', column: 'x', value: 1 };

test.each<[string, Row['x'], Filter, boolean]>([
  ['NaN is above infinity', NaN, { op: '>', column: 'x', value: Infinity }, true],
  ['NaN equals NaN', NaN, { op: '=', column: 'x', value: NaN }, true],
  ['-0 equals 0', -0, { op: '=', column: 'x', value: 0 }, true],
  ['text is ordered by its UTF-8 bytes', '\uff5e', { op: '<', column: 'x', value: '😀' }, true],
  ['a trailing blank counts', 'a ', { op: '=', column: 'x', value: 'a' }, false],
  ['bytes have no sign', Uint8Array.of(0x80), { op: '>', column: 'x', value: Uint8Array.of(0x7f) }, true],
  ['NOT of unknown is unknown', null, not(isOne), false],
  ['<=> is never unknown', null, not({ op: '<=>', column: 'x', value: 1 }), true],
  ['unknown AND false is false', null, not({ op: 'and', filters: [isOne, { op: 'isNotNull', column: 'x' }] }), true],
  ['unknown OR true is true', null, { op: 'or', filters: [isOne, { op: 'isNull', column: 'x' }] }, true],
])('%s', (_, x, filter, expected) => {
  expect(passes({ x }, [filter])).toBe(expected);
});

test("the reference and the SDK's evaluator, written apart, agree on generated trees", () => {
  const types = [
    'boolean',
    'int',
    'bigint',
    'float',
    'double',
    'decimal(38,10)',
    'string',
    'binary',
    'date',
    'timestamp',
  ];
  fc.assert(
    fc.property(fc.constantFrom(...types), fc.nat(), (text, seed) => {
      const type = parseType(text);
      const rows = [null, ...awkwardValues(type).filter((value) => !isLong(value))].map((x) => ({ x }));
      const random = new Random(seed, 'test');
      const table = { schema: { fields: [{ name: 'x', type, nullable: true }] } } as never;
      const leaves = simpleFilters({ table, rows }, random);
      for (const filters of filterTrees(leaves, leaves, random, 20)) {
        expect(rows.map((row) => passes(row, filters))).toEqual(rows.map((row) => matchesFilters(filters, row)));
      }
    }),
    { seed: 1, numRuns: 40 },
  );
});
