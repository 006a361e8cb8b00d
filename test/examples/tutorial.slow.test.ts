import { spawnSync } from 'node:child_process';
import { cpSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const FOLDER = 'examples/tutorial';
const node = (...args: string[]) => spawnSync(process.execPath, args, { encoding: 'utf8' });
const relata = (...args: string[]) => node('dist/apps/cli/main.js', ...args);

test('every file type-checks', () => {
  const flags = '--noEmit --strict --skipLibCheck --module nodenext --target es2023 --lib es2023 --types node';
  const files = readdirSync(FOLDER).map((name) => join(FOLDER, name));
  expect(node('node_modules/typescript/bin/tsc', ...flags.split(' '), ...files)).toMatchObject({
    status: 0,
    stdout: '',
  });
});

test('the query prints what the tutorial shows', () => {
  const [, shown] = /```text\n([^]*?)```/.exec(readFileSync('docs/writing-a-connector.md', 'utf8'))!;
  expect(relata('run', `${FOLDER}/query.ts`)).toMatchObject({ status: 0, stdout: expect.stringContaining(shown) });
});

test('the last step passes the kit, with its pushdown, partitions and upserts', () => {
  const { status, stdout } = relata('conform', `${FOLDER}/harness.ts`, '--seed', '1');
  for (const check of [
    'other columns stay',
    'generated trees',
    'the other rows stay',
    'each row is in',
    'upsert replaces',
  ]) {
    expect(stdout).toMatch(new RegExp(`pass +${check}`));
  }
  expect({ status, stdout }).toMatchObject({ status: 0 });
});

test('the kit catches the mistake that the tutorial suggests', () => {
  const copy = mkdtempSync(join(tmpdir(), 'relata-tutorial-'));
  try {
    cpSync(FOLDER, copy, { recursive: true });
    const file = join(copy, '5-upserts.ts');
    writeFileSync(file, readFileSync(file, 'utf8').replace("isShortList ? 'inexact'", "isShortList ? 'exact'"));
    const { status, stdout } = relata('conform', join(copy, 'harness.ts'), '--seed', '1');
    expect(stdout).toMatch(/FAIL +each operator.*\n +filter: status .*\n.*\n +rows: \{[^}]*\}\n +1 unexpected/);
    expect(status).toBe(1);
  } finally {
    rmSync(copy, { recursive: true });
  }
});
