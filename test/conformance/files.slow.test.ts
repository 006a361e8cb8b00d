import { rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Harness, KnownLimit } from 'relata/conformance';
import { CsvSource, JsonSource, ParquetSource, TextSource } from 'relata/connectors/files';
import { expectConformance, TIMEOUT_MS } from './expect-conformance.js';

function fileHarness(name: string, source: Harness['source'], options: object = {}): Harness {
  const pathOf = (table: { name: string }) => join(tmpdir(), `relata-${table.name}`);
  return {
    name,
    source,
    options: (table) => ({ path: pathOf(table), ...options }),
    drop: (table) => rm(pathOf(table), { recursive: true, force: true }),
    // Small enough that the large table's files are split.
    conf: { 'spark.sql.files.maxPartitionBytes': '30000' },
  };
}

const lineBreaks = (reason: string): KnownLimit => ({
  reason,
  applies: (value) => typeof value === 'string' && value.includes('\n'),
});

const NO_FILE_OFFERS = [
  'top-N pushdown',
  'aggregate pushdown',
  'statistics',
  'catalog',
  'filter pushdown',
  'limit pushdown',
  'upsert',
  'of two upserts',
  'update',
  'delete',
  'secrets',
];
const TEXTUAL = [...NO_FILE_OFFERS, 'direct file reads'];
const CSV = [...TEXTUAL, 'array', 'map', 'struct'];

test.each<[string, Harness, string[]]>([
  [
    'csv',
    {
      ...fileHarness('csv', CsvSource),
      knownLimits: [lineBreaks('As in Spark, a line break in a value is read back only with the option multiLine')],
    },
    CSV,
  ],
  ['csv with a header and multiLine', fileHarness('csv', CsvSource, { header: true, multiLine: true }), CSV],
  ['json', fileHarness('json', JsonSource), TEXTUAL],
  ['parquet', fileHarness('parquet', ParquetSource), NO_FILE_OFFERS],
  [
    'text',
    {
      ...fileHarness('text', TextSource),
      schema: 'value string',
      knownLimits: [
        lineBreaks('A row is a line, so a value with a line break is read back as several rows'),
        { reason: 'Text has no NULL: as in Spark, it is written as an empty line', applies: (value) => value === null },
      ],
    },
    [...TEXTUAL, 'names', 'column pruning', 'awkward keys', 'a row of nothing', 'a table of one column'],
  ],
])('%s passes the kit', (_, harness, notOffered) => expectConformance(harness, notOffered), TIMEOUT_MS);
