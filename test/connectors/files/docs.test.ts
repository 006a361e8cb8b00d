import { readFileSync } from 'node:fs';
import { optionsToMarkdown } from 'relata/sdk';
import { consoleOptions } from '../../../connectors/files/console.js';
import { ownCsvOptions, REFUSED_FOR_CSV } from '../../../connectors/files/csv/options.js';
import { ownJsonOptions, REFUSED_FOR_JSON } from '../../../connectors/files/json/options.js';
import { characterOptions, fileOptions, recordOptions } from '../../../connectors/files/options.js';
import { ownParquetOptions, REFUSED_FOR_PARQUET } from '../../../connectors/files/parquet.js';
import { ownTextOptions } from '../../../connectors/files/text/format.js';

const page = readFileSync(new URL('../../../docs/files.md', import.meta.url), 'utf8');
const tables = {
  fileOptions,
  characterOptions,
  recordOptions,
  ownCsvOptions,
  ownJsonOptions,
  ownParquetOptions,
  ownTextOptions,
  consoleOptions,
};

test.each(Object.keys(tables))('the page has the table of %s', (name) => {
  expect(page).toContain(`\n${optionsToMarkdown(tables[name])}\n\n`);
});

test('the page lists every option that is refused', () => {
  const refused = Object.entries({ ...REFUSED_FOR_CSV, ...REFUSED_FOR_JSON, ...REFUSED_FOR_PARQUET });
  const list = refused.map(([name, allowed]) => `\`${name}\`${allowed ? ` (${allowed})` : ''}`).join(', ');
  expect(page.replaceAll('\n', ' ')).toContain(`${list}.`);
});
