import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, MAIN, relata, ROOT, start } from './relata.js';

const page = (name) => readFileSync(join(ROOT, 'docs', name), 'utf8');
const matches = (text, pattern) => [...text.matchAll(pattern)].map((match) => match.slice(1));

test.each(matches(page('cli.md'), /```console\n(.*?)```/gs))(
  'the example of cli.md prints what it shows: %#',
  async (block) => {
    const lines = block.split(/(?<=\n)/);
    const isTyped = (line) => /^[$>] /.test(line);
    const commands = lines.filter(isTyped).map((line) => line.slice(2));
    const script = `relata() { "$NODE" "$MAIN" "$@" 2>&1; }\n${commands.join('')}`;
    const { stdout } = await start('sh', ['-c', script], folderWith(), { NODE: process.execPath, MAIN }).ended;
    expect(stdout).toBe(lines.filter((line) => !isTyped(line)).join(''));
  },
);

test.each(matches(page('sql.md'), /```sql\n(.*?)```\n\n```text\n(.*?)```/gs))(
  'the example of sql.md prints what it shows: %#',
  async (sql, stdout) => {
    expect(await relata(['sql', '-e', sql])).toEqual({ code: 0, stdout, stderr: '' });
  },
);

test('each literal of sql.md has the type shown', async () => {
  const rows = matches(page('sql.md').split('## Literals')[1].split('\n## ')[0], /^\| `(.*?)` +\| `(.*?)` +\|$/gm);
  const { stdout } = await relata([
    'sql',
    '--format',
    'tsv',
    '-e',
    `describe select ${rows.map(([literal]) => literal)}`,
  ]);
  expect(
    stdout
      .trimEnd()
      .split('\n')
      .map((line) => line.split('\t')[1]),
  ).toEqual(rows.map(([, type]) => type));
});
