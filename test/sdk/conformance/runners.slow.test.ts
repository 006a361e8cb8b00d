import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';

const HARNESS = `
import { defineHarness } from 'relata/conformance';
const rows = [{ id: 1 }, { id: 2 }];
const buildScan = ({ columns }) => (process.env.FAULT && columns.length === 0 ? [] : rows);
export default defineHarness({
  name: 'pair',
  source: { createRelation: () => ({ schema: 'id int', prunes: true, buildScan }) },
  options: () => ({}),
  rows,
  close: () => void process.stderr.write('The harness was closed.\\n'),
});`;

const RUNNERS = {
  jest: {
    imports: 'const { test, afterAll } = globalThis;',
    args: ['--experimental-vm-modules', resolve('node_modules/jest/bin/jest.js'), '--config={"transform":{}}'],
    oneFailure: /Tests: +1 failed, \d+ passed/,
  },
  vitest: {
    imports: "import { afterAll, test } from 'vitest';",
    args: [resolve('node_modules/vitest/vitest.mjs'), 'run'],
    oneFailure: /Tests +1 failed \| \d+ passed \| \d+ skipped/,
  },
  node: {
    imports: "import { after as afterAll, test } from 'node:test';",
    args: ['--test', '--test-reporter=tap'],
    oneFailure: /# fail 1\n[^]*# skipped [1-9]/,
  },
};

let folder: string;
beforeAll(() => {
  folder = mkdtempSync(join(tmpdir(), 'relata-runners-'));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(resolve('.'), join(folder, 'node_modules/relata'));
  symlinkSync(resolve('node_modules/vitest'), join(folder, 'node_modules/vitest'));
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'harness.js'), HARNESS);
});
afterAll(() => rmSync(folder, { recursive: true }));

function node(args: string[], FAULT = '') {
  const env = { ...process.env, FAULT, NO_COLOR: '1' };
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: folder, env, encoding: 'utf8' });
  return { status, stdout, output: stdout + stderr };
}

test.each(Object.entries(RUNNERS))('under %s a sound connector passes, and a fault fails one test', (name, runner) => {
  const file = `${name}.test.js`;
  const call = "import { testConformance } from 'relata/conformance';\ntestConformance(harness, { test, afterAll });";
  writeFileSync(join(folder, file), `import harness from './harness.js';\n${runner.imports}\n${call}`);
  expect(node([...runner.args, file])).toMatchObject({ status: 0, output: expect.stringContaining('was closed') });
  const { status, output } = node([...runner.args, file], 'yes');
  expect(output).toMatch(runner.oneFailure);
  expect(output).toMatch(/gave 0 rows of 2[^]*To mend: /);
  expect(status).toBe(1);
});

describe('relata conform', () => {
  const conform = (args: string[], fault?: string) =>
    node([resolve('dist/apps/cli/main.js'), 'conform', ...args], fault);

  test('prints the report as text, and exits with 0', () => {
    const { status, stdout } = conform(['harness.js', '--seed', '7']);
    expect(stdout).toMatch(/^Conformance of pair \(seed 7\)\n\nreads\n {2}pass [^]* 0 failed/);
    expect(status).toBe(0);
  });

  test('prints the report as JSON, and exits with 1 after a failure', () => {
    const { status, stdout } = conform(['harness.js', '--format', 'json'], 'yes');
    const failed = JSON.parse(stdout).results.filter((result: { status: string }) => result.status === 'fail');
    expect(failed).toMatchObject([{ capability: 'reads', check: 'no columns, as count(*) asks' }]);
    expect(status).toBe(1);
  });

  test('takes a file that is missing, or is no harness, for a wrong call', () => {
    writeFileSync(join(folder, 'empty.js'), 'export {};');
    expect(conform(['absent.ts'])).toMatchObject({ status: 2, output: expect.stringContaining('no harness at') });
    expect(conform(['empty.js'])).toMatchObject({ status: 2, output: expect.stringContaining('no default export') });
  });
});
