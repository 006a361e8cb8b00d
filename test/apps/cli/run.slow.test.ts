import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { ENDLESS_SOURCE, folderWith, relata, startRelata, until } from './relata.js';

const SESSION = "import { createSession } from 'relata';\nconst session = await createSession();\n";
const run = (script, args = [], files = {}) =>
  relata(['run', 'a.ts', ...args], folderWith({ 'a.ts': script, ...files }));

test("the script gets every argument but relata's own", async () => {
  const script = `${SESSION} console.log(process.argv.slice(2).join(' '), session.conf.get('my.key'))`;
  expect(await run(script, ['x', '--conf', 'my.key=a=b', '--day', '3', '-e', '--', '--verbose'])).toEqual({
    code: 0,
    stdout: 'x --day 3 -e --verbose a=b\n',
    stderr: '',
  });
});

test('a script that goes on after its last line runs to its end, and sets the exit code', async () => {
  const script = `${SESSION} async function main() {
    await session.range(1).count();
    await new Promise((resolve) => setTimeout(resolve, 1500));
    console.log(await session.range(3).count());
    process.exitCode = 7;
  }
  main();`;
  expect(await run(script)).toEqual({ code: 7, stdout: '3\n', stderr: '' });
});

test('a session left open is closed, once the script has nothing left to do', async () => {
  const source = `export const DefaultSource = {
    createRelation(options, context) {
      context.shared('client', () => ({ beat: setInterval(() => {}, 100).unref(), close: () => console.log('closed') }));
      return { schema: 'n int', *buildScan() { yield { n: 1 }; } };
    },
  };`;
  const script = `${SESSION} console.log(await session.read.format('./source.ts').load().count());
    setTimeout(async () => console.log(await session.range(2).count()), 1500);`;
  expect(await run(script, [], { 'source.ts': source })).toEqual({ code: 0, stdout: '1\n2\nclosed\n', stderr: '' });
});

test.each([
  [
    'a failed query',
    `${SESSION}\nawait (await session.sql('select nope')).show();`,
    /^Error in a\.ts, line 4: \[UNRESOLVED_COLUMN/,
  ],
  [
    'a thrown error',
    "interface A {\n  a: 1;\n}\nthrow new RangeError('no');",
    /^Error in a\.ts, line 4: RangeError: no/,
  ],
  [
    'an error in a timer',
    "\nsetTimeout(() => { throw new Error('late'); }); setInterval(() => {}, 50);",
    /^Error in a\.ts, line 2: late/,
  ],
  ['a rejection that nothing handles', "void Promise.reject(new Error('lost'));", /^Error in a\.ts, line 1: lost/],
  [
    'a syntax error',
    'const a = 1;\nconst b: = 2;',
    /^Error: \[TYPESCRIPT_SYNTAX_ERROR\] .*a\.ts, line 2, position 9: Unexpected "="/,
  ],
  ['a missing import', "import './gone.js';", /^Error: Cannot find module .*gone\.js/],
  ['a wait that cannot end', 'await new Promise(() => {});', /^Error: \[SCRIPT_STALLED\]/],
])('%s is one line and exit code 1', async (_, script, message) => {
  const result = await run(script);
  expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  expect(result.stderr).toMatch(/^.*\n$/);
});

test('under --verbose the stack points at the TypeScript source', async () => {
  const { stderr } = await run("type A = 1;\n\nfunction fail(): never {\n  throw new Error('no');\n}\nfail();", [
    '--verbose',
  ]);
  expect(stderr).toMatch(/at fail \(.*a\.ts:4:9\)/);
});

test("Ctrl-C cancels the action, runs the script's finally, and closes the session", async () => {
  const script = `${SESSION} try { await session.read.format('./endless.ts').load().count(); } finally { console.log('tidied'); }`;
  const folder = folderWith({ 'a.ts': script, 'endless.ts': ENDLESS_SOURCE });
  const { child, ended } = startRelata(['run', 'a.ts'], folder);
  await until(() => existsSync(join(folder, 'started')));
  child.kill('SIGINT');
  expect(await ended).toEqual({
    code: 130,
    stdout: 'tidied\n',
    stderr: 'Error: [CANCELLED] The work was cancelled.\n',
  });
  expect(existsSync(join(folder, 'closed'))).toBe(true);
});

test('a script whose reader leaves ends quietly', async () => {
  const { child, output, ended } = startRelata(
    ['run', 'a.ts'],
    folderWith({ 'a.ts': "setInterval(() => console.log('y'), 5);" }),
  );
  await until(() => output.stdout);
  child.stdout.destroy();
  expect(await ended).toMatchObject({ code: 141, stderr: '' });
});
