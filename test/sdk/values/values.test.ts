import fc from 'fast-check';
import { compareValues, Decimal, formatValue, SqlDate, Timestamp, TimestampNtz, TimeZone, types } from 'relata/sdk';

const seeded = { seed: 1, numRuns: 300 };

describe('Decimal', () => {
  test.each([
    ['-12.50', '-12.50'],
    ['.5', '0.5'],
    ['1e3', '1000'],
    ['-1.5E-3', '-0.0015'],
    ['0.12345678901234567891', '0.12345678901234567891'],
  ])('reads %s and prints %s', (text, printed) => expect(String(Decimal.parse(text))).toBe(printed));

  test.each(['', '.', '-', '1,5', '0x10', 'NaN', '1e', ' 1'])('refuses %j', (text) => {
    expect(Decimal.tryParse(text)).toBeUndefined();
  });

  test.each([
    ['2.5', '3', '2', '3'],
    ['-2.5', '-3', '-3', '-2'],
    ['-0.4', '0', '-1', '0'],
    ['7.0', '7', '7', '7'],
  ])('rounds %s half up to %s, down to %s and up to %s', (text, ...expected) => {
    const modes = ['half-up', 'floor', 'ceiling'] as const;
    expect(modes.map((mode) => String(Decimal.parse(text).round(0, mode)))).toEqual(expected);
  });

  test('its text reads back as the same value', () => {
    const decimals = fc.tuple(fc.bigInt(), fc.nat(38)).map(([unscaled, scale]) => new Decimal(unscaled, scale));
    fc.assert(
      fc.property(decimals, (value) => void expect(Decimal.parse(String(value))).toEqual(value)),
      seeded,
    );
  });
});

describe('dates and timestamps', () => {
  test('a date prints as JavaScript prints the same day', () => {
    const property = (days: number) =>
      String(new SqlDate(days)) === new Date(days * 86_400_000).toISOString().slice(0, 10);
    fc.assert(fc.property(fc.integer({ min: -719_528, max: 2_932_896 }), property), seeded);
  });

  test('the text of any date or timestamp reads back as the same value', () => {
    fc.assert(
      fc.property(fc.integer(), (days) => SqlDate.parse(String(new SqlDate(days))).days === days),
      seeded,
    );
    const micros = fc.bigInt({ min: -(2n ** 63n), max: 2n ** 63n - 1n });
    fc.assert(
      fc.property(micros, (value) => Timestamp.parse(new Timestamp(value).toJSON()).micros === value),
      seeded,
    );
  });

  test.each(['2023-02-29', '2024-13-01', '2024-04-31', '24-01-01', '2024-01-32'])('%s is no date', (text) => {
    expect(SqlDate.tryParse(text)).toBeUndefined();
  });

  test('keeps year 42, times before 1970 and microseconds', () => {
    expect(String(SqlDate.parse('0042-03-04'))).toBe('0042-03-04');
    expect(String(new TimestampNtz(-500_000n))).toBe('1969-12-31 23:59:59.5');
    expect(new Timestamp(86_400_000_001n, '+08:00').toJSON()).toBe('1970-01-02T00:00:00.000001Z');
    expect(String(new Timestamp(86_400_000_001n, 'UTC+8'))).toBe('1970-01-02 08:00:00.000001');
  });

  test('a skipped local time moves forward, and a repeated one is the earlier', () => {
    expect(Timestamp.parse('2030-03-10 02:30:00', 'America/New_York').toJSON()).toBe('2030-03-10T07:30:00Z');
    expect(Timestamp.parse('2030-11-03 01:30:00', 'America/New_York').toJSON()).toBe('2030-11-03T05:30:00Z');
    expect(Timestamp.parse('1800-01-01 00:00:00', 'Asia/Tokyo').toJSON()).toBe('1799-12-31T14:41:01Z');
  });

  test('an unknown zone is refused by name', () => expect(() => TimeZone.of('Mars/Olympus')).toThrow('Mars/Olympus'));
});

describe('compareValues', () => {
  test('orders strings by their UTF-8 bytes', () => {
    const text = fc.string({
      unit: fc.constantFrom('a', '\0', 'é', '\uffff', '\ue000', '😀', '😁', '\u{10ffff}'),
      maxLength: 3,
    });
    const property = (a: string, b: string) => compareValues(a, b) === Buffer.compare(Buffer.from(a), Buffer.from(b));
    fc.assert(fc.property(text, text, property), seeded);
  });

  test('puts NaN above every number, and holds -0 equal to 0', () => {
    expect([
      compareValues(NaN, Infinity),
      compareValues(1, NaN),
      compareValues(NaN, NaN),
      compareValues(-0, 0),
    ]).toEqual([1, -1, 0, 0]);
  });
});

test.each([
  [1e7, 'double', '1.0E7'],
  [1234567, 'double', '1234567.0'],
  [0.0001, 'double', '1.0E-4'],
  [-0, 'double', '-0.0'],
  [Number.MIN_VALUE, 'double', '4.9E-324'],
  [Math.fround(0.1), 'float', '0.1'],
  [Math.fround(3.4028235e38), 'float', '3.4028235E38'],
] as const)('formats %d as a %s as Spark does: %s', (value, kind, text) =>
  expect(formatValue(value, types[kind])).toBe(text),
);
