// HBase's built-in filters, so that nothing has to be installed on the servers.
import { isPoint, NO_BYTES, type ByteRange } from './byte-range.js';
import { serialize, type Message, type SCHEMA } from './messages.js';

export type ServerFilter = Message<'Filter'>;

const PACKAGE = 'org.apache.hadoop.hbase.filter';

function filter<Name extends keyof typeof SCHEMA.messages>(name: Name, message: Message<Name>): ServerFilter {
  return { name: `${PACKAGE}.${name}`, serializedFilter: serialize(name, message) };
}

function comparing(compareOp: keyof typeof SCHEMA.enums.CompareType, value: Uint8Array): Message<'CompareFilter'> {
  const serializedComparator = serialize('BinaryComparator', { comparable: { value } });
  return { compareOp, comparator: { name: `${PACKAGE}.BinaryComparator`, serializedComparator } };
}

export function allOf(filters: readonly ServerFilter[]): ServerFilter {
  return filters.length === 1 ? filters[0] : filter('FilterList', { operator: 'MUST_PASS_ALL', filters });
}

export function anyOf(filters: readonly ServerFilter[]): ServerFilter {
  return filters.length === 1 ? filters[0] : filter('FilterList', { operator: 'MUST_PASS_ONE', filters });
}

export const FIRST_CELL = filter('FirstKeyOnlyFilter', {});
export const NO_VALUES = filter('KeyOnlyFilter', { lenAsVal: false });

/** The cells of some columns, or of a whole family. */
export function cellsIn({ family, qualifier = [] }: Message<'Column'>): ServerFilter {
  const named = qualifier.map((name) => filter('QualifierFilter', { compareFilter: comparing('EQUAL', name) }));
  const inFamily = filter('FamilyFilter', { compareFilter: comparing('EQUAL', family!) });
  return named.length > 0 ? allOf([inFamily, anyOf(named)]) : inFamily;
}

/** The rows that have this cell, with a value in the range. */
export function valueIn(family: string, qualifier: string, range: ByteRange): ServerFilter {
  const tests = isPoint(range)
    ? [comparing('EQUAL', range.start)]
    : [comparing('GREATER_OR_EQUAL', range.start), ...(range.stop ? [comparing('LESS', range.stop)] : [])];
  const cell = { columnFamily: Buffer.from(family), columnQualifier: Buffer.from(qualifier) };
  return allOf(
    tests.map((test) =>
      filter('SingleColumnValueFilter', { ...cell, ...test, filterIfMissing: true, latestVersionOnly: true }),
    ),
  );
}

export function rowsIn(ranges: readonly ByteRange[]): ServerFilter {
  const rowRangeList = ranges.map(({ start, stop = NO_BYTES }) => ({
    startRow: start,
    startRowInclusive: true,
    stopRow: stop,
    stopRowInclusive: false,
  }));
  return filter('MultiRowRangeFilter', { rowRangeList });
}
