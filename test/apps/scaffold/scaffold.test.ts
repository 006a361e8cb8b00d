import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { scaffoldConnector } from '../../../apps/scaffold/scaffold.js';

let parent: string;
beforeEach(() => void (parent = mkdtempSync(join(tmpdir(), 'relata-scaffold-'))));
afterEach(() => rmSync(parent, { recursive: true }));

test.each([
  '',
  'My Store',
  '../up',
  'a/b',
  '@scope/..',
  '.hidden',
  "a'b",
  'a\n',
  'relata',
  'fs',
  'csv',
  'a.js',
  'a'.repeat(215),
])('the name %j is refused, and nothing is written', async (name) => {
  await expect(scaffoldConnector(name, parent)).rejects.toMatchObject({ code: 'INVALID_ARGUMENT' });
  expect(readdirSync(parent)).toEqual([]);
});

test('a folder that holds anything is left as it is', async () => {
  mkdirSync(join(parent, 'store'));
  writeFileSync(join(parent, 'store', 'README.md'), 'mine');
  await expect(scaffoldConnector('@acme/store', parent)).rejects.toMatchObject({ code: 'PATH_ALREADY_EXISTS' });
  expect(readdirSync(join(parent, 'store'))).toEqual(['README.md']);
  expect(readFileSync(join(parent, 'store', 'README.md'), 'utf8')).toBe('mine');
});

test('a file of that name is left as it is', async () => {
  writeFileSync(join(parent, 'store'), 'mine');
  await expect(scaffoldConnector('store', parent)).rejects.toMatchObject({ code: 'PATH_ALREADY_EXISTS' });
  expect(readFileSync(join(parent, 'store'), 'utf8')).toBe('mine');
});
