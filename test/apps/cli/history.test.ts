import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { History } from '../../../apps/cli/shell/history.js';
import { folderWith } from './relata.js';

function afterRestart(statement: string) {
  const file = join(folderWith(), 'history');
  const history = new History(file);
  history.add(statement);
  return { recalled: history.entries, stored: new History(file).entries };
}

test.each([
  "create temp view v using kudu options (kudu.master 'a:1', 'kudu.table' = 't');",
  'set relata.catalog.shop=jdbc;',
  "create temp view v (a int) using csv options (path 'a.csv', header true);",
  "select 'a' from t;",
])('%s is stored', (statement) => {
  expect(afterRestart(statement.slice(0, -1)).stored).toEqual([statement]);
});

test.each([
  'set fs.secret.key=x',
  'set my.url=mysql://u:x@h/db',
  "create temp view v using x options ('password' 'x')",
  'set relata.catalog.shop.pin=1234',
  'set `relata.catalog.shop.pin` 1234',
  "select * from shop.t with (pin '1234')",
  "create temp view v using x options (path 'a', pin = 1234)",
  "create temp view v using x options (pin '1234' path 'a')",
  "create temp view v using x options (path 'https://h/a?sig=x')",
])('%s is recalled but not stored', (statement) => {
  expect(afterRestart(statement)).toEqual({ recalled: [`${statement};`], stored: [] });
});

test('a statement of several lines is stored on one, with the same meaning', () => {
  expect(afterRestart("select -- a\n  'b\nc'\nfrom t").stored).toEqual(["select 'b\\nc' from t;"]);
});

test('a file that is not a history is left alone', () => {
  const file = join(folderWith({ notes: 'mine\n' }), 'notes');
  new History(file).add('select 1');
  expect(readFileSync(file, 'utf8')).toBe('mine\n');
});
