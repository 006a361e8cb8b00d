import { checkConformance } from 'relata/conformance';
import { planRun } from '../../../sdk/conformance/run.js';
import { flawedHarness } from './flawed-store.js';

const OPERATORS = 'filter pushdown: each operator';
const TREES = 'filter pushdown: generated trees';
const TOP_N = 'top-N pushdown: the first rows';
const TOTALS = 'aggregate pushdown: counts';
const GROUPS = 'aggregate pushdown: groups';

/** A fault, the check that must catch it, and what that check must say. */
const FAULTS: [fault: string, check: string, message: RegExp][] = [
  ['loses rows past the fiftieth', 'reads: all columns', /10 missing/],
  ['gives columns in the order of the table', 'reads: single, reordered', /Match values to task.columns by name/],
  ['drops a row whose chosen cells are NULL', 'reads: single, reordered', /missing: \{\w+: NULL\}/],
  ['gives no rows for no columns', 'reads: no columns', /gave 0 rows of 60/],
  ['skips a row between pages', 'reads: many pages', /18 missing/],
  ['takes a short page for the last', 'reads: many pages', /7007 missing[^]*store's word/],
  ['hangs on its second page', 'reads: many pages', /A scan did not end within/],
  ['needs a first row', 'reads: an empty table', /needs a first row/],
  ['reads a missing table as empty', 'reads: a missing table', /must fail with TABLE_OR_VIEW_NOT_FOUND/],

  ['passes a bigint through a double', 'types: bigint', /9007199254740993 came back as 9007199254740992/],
  ['passes a decimal through a double', 'types: decimal(18,0)', /999999999999999998 came back as/],
  ['passes a timestamp through a Date', 'types: timestamp (', /09.000321Z' came back as .*09Z/],
  ['moves a two-digit year into the 1900s', 'types: date', /'0042-03-04' came back as DATE '1942-03-04'/],
  ['passes a double through JSON', 'types: double', /-0 came back as 0[^]*NaN came back as NULL/],
  ['passes bytes through a string', 'types: binary', /X'80' came back as X'EFBFBD'/],
  ['stores empty text as NULL', 'types: string', /'' came back as NULL/],
  ['trims trailing blanks', 'types: string', /'fig ' came back as 'fig'/],
  ['cuts text at a NUL', 'types: string', /'a\\u0000b' came back as 'a'/],
  ['cuts long text', 'types: string', /20002 characters\) came back as .*257 characters/],
  ['refuses a value without saying which', 'types: string', /does not say what was refused.*22021/],
  ['stores a value that it cannot read', 'types: int', /Writing -1: The table can no longer be read/],
  ['stores no row that has only a key', 'types: a row of nothing but NULLs', /1 missing[^]*still a row/],
  ['stores nothing in a table that is all key', 'types: a table of one column', /2 missing/],
  ['cuts a key at its separator', 'types: awkward keys', /missing: .*\{id: 'a:b\/c'/],
  ['cuts a column name at its dot', 'names:', /Column "dot.ted"/],

  ['fetches every column', 'column pruning:', /also fetched/],
  ['compares text without letter case', OPERATORS, /filter: c\d+_string = '(fig|null)'/i],
  ['counts on a recheck to mend a case-blind <>', OPERATORS, /filter: NOT \(.*inexact[^]*1 missing/],
  ['orders text by locale', OPERATORS, /filter: c\d+_string [<>]/],
  ['orders text by UTF-16', OPERATORS, /😀|\u{10ffff}/u],
  ['leaves LIKE wildcards unescaped', OPERATORS, /filter: startsWith\(c\d+_string, '5?[%_]/],
  ['leaves a quote unescaped', OPERATORS, /it\\'s[^]*error in your syntax/],
  ['drops NaN from a range', OPERATORS, /rows: .*NaN/],
  ['compares a float as a double', OPERATORS, /filter: c\d+_float = 0\.[13]/],
  ['orders negative keys last', OPERATORS, /filter: id [<>][^]*-\d/],
  ['includes an open bound', OPERATORS, /filter: id < [^]*1 unexpected/],
  ['negates NULL to true', OPERATORS, /filter: NOT [^]*rows: .*NULL/],
  ['takes <=> for =', OPERATORS, /filter: NOT \(.* <=> [^]*1 missing/],
  ['looks up a repeated key twice', OPERATORS, /filter: id IN \((\d+), \1\)/],
  ['filters only on the columns that it fetches', OPERATORS, /even if its column is not in task.columns/],
  ['forgets half of an AND under an OR', TREES, /filter: .* AND /],
  ['never uses an inexact filter', 'filter pushdown: inexact', /Every row left the source/],
  ['limits before it filters', 'limit pushdown: enough', /and limit 2, the scan gave/],
  ['shares the limit between partitions', 'limit pushdown: enough', /limit 1, the scan gave 0 rows/],
  ['ignores the limit', 'limit pushdown: the other rows', /20 rows left the source/],
  ['cuts a list at 1,000 values', 'filter pushdown: a list', /and 9980 more\):\n30 missing/],
  ['binds a parameter for each value', 'filter pushdown: a list', /Too many parameters/],

  ['always sorts NULL last', TOP_N, /NULLS FIRST] limit 1, the scan left out \{\w+: NULL/],
  ['sorts text by locale', TOP_N, /order \[c\d+_string/],
  ['sorts NaN first', TOP_N, /order \[c\d+_(float|double)/],
  ['sorts by the first key only', TOP_N, /order \[\w+ [A-Z ]+, /],
  ['limits before it filters', TOP_N, /the scan left out/],
  ['ignores the limit', 'top-N pushdown: the later rows', /20 rows left the source/],
  ['counts NULLs', TOTALS, /count\(c\d+_/],
  ['adds up in 64 bits', TOTALS, /sum\(c\d+_bigint/],
  ['gives 0 as the sum of no rows', TOTALS, /missing: \{sum_1: NULL/],
  ['takes the extremes of text by locale', TOTALS, /m(in|ax)\(c\d+_string/],
  ['aggregates before it filters', TOTALS, /With c\d+_bigint > 0 and/],
  ['groups text without letter case', GROUPS, /by \[c\d+_string][^]*missing: .*'(fig|null)'/i],
  ['groups text without trailing blanks', GROUPS, /by \[c\d+_string]/],
  ['has no group for NULL', GROUPS, /1 missing: \{\w+: NULL/],
  ['gives a group for each row', 'aggregate pushdown: the aggregated rows', /10007 rows left the source/],
  ['gives -1 for an unknown size', 'statistics:', /"rows" is the number -1/],
  ['gives bytes as rows', 'statistics:', /10007 rows are estimated as 5123584/],
  ['lists names with their namespace', 'catalog: a table is listed', /leaves out kit_/],
  ['quotes a name that needs no quotes', 'catalog: a table is listed', /There is no table "kit_/],
  ['only empties a dropped table', 'catalog: a dropped', /still listed/],

  ['has no partition for NULL', 'partitions: each row', /missing[^]*give NULL a home/],
  ['has partitions that overlap', 'partitions: each row', /2 unexpected/],
  ['puts a bigint in a partition', 'partitions: a partition is JSON', /JSON cannot carry/],
  ['keeps partitions in the relation', 'partitions: a partition is JSON', /newly opened relation/],
  ['can be read only once', 'partitions: a scan can be read again', /second read/],
  ['shares a cursor between scans', 'partitions: scans can run at the same time', /twice at once/],
  ['lists none of its files', 'direct file reads:', /60 missing[^]*List every file/],
  ['closes its cursor only at the end', 'stopping: an early stop', /16 more cursors[^]*finally/],
  ['opens a connection for each scan and never closes it', 'stopping: a cancel', /more files or sockets/],

  ['loses the rows of the write that makes a table', 'save modes: each mode', /first save in mode append[^]*3 missing/],
  ['takes an empty table for a missing one', 'save modes: errorifexists', /on a table of 0 rows must fail/],
  ['replaces a table that another job has made', 'save modes: of two jobs', /but it succeeded/],
  ['does nothing in an overwrite with no rows', 'save modes: overwrite replaces', /with no rows[^]*5 unexpected/],
  ['empties the table before an overwrite', 'save modes: overwrite from a read', /copied 0 of 4 rows/],
  ['claims to be atomic but writes at once', 'failed writes: a failed append', /6 unexpected/],
  ['empties the table in an abort', 'failed writes: a failed overwrite', /4 missing/],
  ['keeps the rows of an aborted writer', 'failed writes: a repeated partition', /do not set "repeatable"/],
  ['counts batches instead of rows', 'writes: a write adds', /1103 rows reported 4/],
  ['drops the last part of a long write', 'writes: a write adds', /102 missing/],
  ['shares a buffer between writers', 'writes: writers and jobs', /its own buffer/],
  ['commits over the work of another job', 'writes: writers and jobs', /18 missing/],
  ['inserts over an existing key', 'writes: insert', /which exists, reported success/],
  ['ignores an upsert of an existing key', 'writes: upsert replaces', /1 missing[^]*1 unexpected/],
  ['sends a batch in reverse', 'writes: of two upserts', /Keep the order/],
  ['skips NULL in an upsert', 'writes: upsert sets NULL', /missing: .*NULL/],
  ['clears the columns that are left out', 'writes: update sets NULL', /unexpected: .*NULL/],
  ['reports an update of a missing key as done', 'writes: update changes', /does not exist reported success/],
  ['deletes only when every column matches', 'writes: delete', /1 unexpected/],

  ['coerces a missing option to "undefined"', 'options: a missing', /"table" becomes the text "undefined"/],
  ['gives two options one name', 'options: a misspelt', /Two options answer to "pagesize"/],
  ['turns a bad number into NaN', 'options: a value', /"pageSize".* gave NaN/],
  ['does not mark its secret', 'secrets:', /"login" shows in an error[^]*secret: true/],
  ['quotes its Authorization header', 'secrets:', /"login" shows in an error/],
  ['puts its password in a partition', 'secrets:', /"login" shows in a partition/],
];

const seed = 1;

async function runOnly(fault: string, title: string) {
  const { kit, checks } = planRun(flawedHarness(fault), { seed, timeoutMs: fault.startsWith('hangs') ? 2000 : 30_000 });
  const chosen = checks.filter((check) => check.title.startsWith(title));
  expect(chosen).toHaveLength(1);
  return chosen[0].run().finally(() => kit.store.close());
}

test.each(FAULTS)('a connector that %s fails "%s"', async (fault, title, message) => {
  const { status, notes } = await runOnly(fault, title);
  expect(status).toBe('fail');
  expect(notes.join('\n')).toMatch(message);
  expect(notes.join('\n')).toMatch(/\nTo mend: .+\nSeed: \d+$/);
});

test('the connector with no fault passes every check that its types allow, with few tables', async () => {
  const harness = flawedHarness();
  const report = await checkConformance(harness, { seed });
  expect(report.results.filter(({ status }) => status !== 'pass').map(({ check }) => check)).toEqual([
    ...['tinyint', 'smallint', 'timestamp_ntz', 'array<string>', 'map<string,int>', 'struct<a:int,b:string>'],
    "the files hold the table's rows",
  ]);
  expect(report.passed).toBe(true);
  expect(harness.tablesMade()).toBeLessThan(20);
});

test('every check is failed by some fault', () => {
  const { kit, checks } = planRun(flawedHarness(), { seed });
  const perType = kit.candidates.map(({ label }) => `types: ${label}`);
  const titles = checks.map(({ title }) => title).filter((title) => !perType.includes(title));
  expect(titles.filter((title) => !FAULTS.some(([, check]) => title.startsWith(check)))).toEqual([]);
});

test('a failing tree is shrunk to one row and the fewest tests, the same for the same seed', async () => {
  const run = () => runOnly('negates NULL to true', TREES);
  const { notes } = await run();
  expect(notes[0]).toMatch(/^filter: NOT \(.*\) {3}\(verdict: exact\)\ncolumns: .*\nrows: \{[^}]*\}\n1 unexpected/);
  expect(notes[0]).not.toMatch(/ AND | OR /);
  expect((await run()).notes).toEqual(notes);
});
