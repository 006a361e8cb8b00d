// Installing is done by unpacking tarballs and linking this checkout's libraries, so that no registry is reached.
import { execFileSync } from 'node:child_process';
import { chmodSync, cpSync, mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join, resolve } from 'node:path';

const NAME = '@acme/relata-notes';
const manifestOf = (folder: string) => JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8'));
const { version, dependencies, bin, files } = manifestOf('.');

let home: string;
let connector: string;

const run = (cwd: string, command: string, ...args: string[]) =>
  execFileSync(command, args, { cwd, encoding: 'utf8', env: { ...process.env, npm_config_offline: 'true' } });

function unpack(tarball: string, project: string, name: string) {
  const folder = join(project, 'node_modules', name);
  mkdirSync(folder, { recursive: true });
  run(folder, 'tar', '-xzf', tarball, '--strip-components=1');
}

function link(target: string, path: string) {
  mkdirSync(dirname(path), { recursive: true });
  symlinkSync(target, path);
}

function installRelata(tarball: string, project: string, others: string[] = []) {
  unpack(tarball, project, 'relata');
  for (const name of [...Object.keys(dependencies), ...others]) {
    link(resolve('node_modules', name), join(project, 'node_modules', name));
  }
  chmodSync(join(project, 'node_modules/relata', bin.relata), 0o755);
  link(`../relata/${bin.relata}`, join(project, 'node_modules/.bin/relata'));
}

/** Some versions of npm run `prepare` in spite of --ignore-scripts, which would rebuild dist/ under other tests. */
function packCheckout(): string {
  const copy = join(home, 'checkout');
  for (const path of ['LICENSE', ...files.filter((pattern: string) => !/[!*]/.test(pattern))]) {
    cpSync(path, join(copy, path), { recursive: true });
  }
  writeFileSync(join(copy, 'package.json'), JSON.stringify({ ...manifestOf('.'), scripts: { prepare: 'exit 0' } }));
  run(copy, 'npm', 'pack', '--ignore-scripts', '--silent');
  return join(copy, `relata-${version}.tgz`);
}

beforeAll(() => {
  home = mkdtempSync(join(tmpdir(), 'relata-scaffold-'));
  const user = join(home, 'user');
  installRelata(packCheckout(), user);
  mkdirSync(join(home, 'author'));
  run(join(home, 'author'), join(user, 'node_modules/.bin/relata'), 'new', 'connector', NAME);
  connector = join(home, 'author', 'relata-notes');
  const { relata, ...tools } = manifestOf(connector).devDependencies;
  installRelata(join(connector, relata.replace('file:', '')), connector, Object.keys(tools));
  link('../typescript/bin/tsc', join(connector, 'node_modules/.bin/tsc'));
}, 120_000);

afterAll(() => rmSync(home, { recursive: true }));

test('the package never asks a registry for relata', () => {
  const manifest = manifestOf(connector);
  expect(manifest.dependencies).toBeUndefined();
  expect(manifest.devDependencies.relata).toBe(`file:vendor/relata-${version}.tgz`);
  expect(manifest.peerDependenciesMeta.relata.optional).toBe(true);
});

test('the package builds, and passes the kit under node:test', () => {
  const output = run(connector, 'npm', 'test');
  expect(output).toMatch(/ fail 0\n/);
  expect(Number(/ pass (\d+)\n/.exec(output)![1])).toBeGreaterThan(30);
});

test('its conform script prints a report', () => {
  expect(run(connector, 'npm', 'run', 'conform')).toMatch(/pass +each operator on each awkward value[^]* 0 failed/);
});

test("once packed and installed, it runs its README's example by its package name", () => {
  const user = join(home, 'user');
  run(connector, 'npm', 'pack', '--silent');
  unpack(join(connector, 'acme-relata-notes-0.1.0.tgz'), user, NAME);
  const example = /```ts\n([^]*?)```/.exec(readFileSync(join(connector, 'README.md'), 'utf8'))![1];
  const script = `import { createSession } from 'relata';\nconst session = await createSession();\n${example}await session.close();`;
  writeFileSync(join(user, 'main.mjs'), script);
  expect(example).toContain(`format('${NAME}')`);
  expect(run(user, process.execPath, 'main.mjs')).toMatch(/\| +id\|[^]*\| +0\|\n\| +1\|\n\| +2\|/);
});
