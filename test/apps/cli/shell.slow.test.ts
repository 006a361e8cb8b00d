import { existsSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { ENDLESS_SOURCE, folderWith, MAIN, start, until } from './relata.js';

/** Runs `relata` on a pseudo-terminal, which the system's `script` provides. */
function onTerminal(args: string, folder = folderWith({ 'endless.ts': ENDLESS_SOURCE })) {
  const command = `stty cols 120 rows 40; exec "$NODE" "$MAIN" ${args}`;
  const flags =
    process.platform === 'linux' ? ['-qec', command, '/dev/null'] : ['-q', '/dev/null', 'sh', '-c', command];
  const env = {
    NODE: process.execPath,
    MAIN,
    SHELL: '/bin/sh',
    TERM: 'xterm',
    RELATA_HISTORY: join(folder, 'history'),
  };
  const { child, output, ended } = start('script', flags, folder, env);
  let seen = 0;
  return {
    folder,
    ended,
    /** Types keys, and waits for text that has not yet been shown. */
    async type(keys: string, expected: RegExp) {
      child.stdin.write(keys);
      await until(
        () => expected.test(output.stdout.slice(seen)),
        () => `${expected} in ${JSON.stringify(output.stdout)}`,
      );
      const match = expected.exec(output.stdout.slice(seen));
      seen += match.index + match[0].length;
    },
  };
}

async function openShell(folder?) {
  const terminal = onTerminal('sql --format tsv', folder);
  await terminal.type('', /relata> /);
  return terminal;
}

test('a statement may span lines, and an error does not end the shell', async () => {
  const { type, ended } = await openShell();
  await type("select 'a;\r", / {6}> /);
  await type("b' || 1 -- note\r|| 2;\r", /a;\r\nb12\r\n.*relata> /s);
  await type('selec;\r', /PARSE_SYNTAX_ERROR.*relata> /s);
  await type('select 1 +\r', / {6}> /);
  await type('\x03', /relata> /);
  await type('select 6 * 7;\r', /42\r\n.*relata> /s);
  await type('\x04', /\n/);
  expect((await ended).code).toBe(0);
});

test('Tab completes keywords, functions, views and columns', async () => {
  const { type, ended } = await openShell();
  await type("create temp view vegetables as select 'leek' variety;\r", /\n.*relata> /s);
  for (const [keys, completed] of [
    ['SELE', /CT/],
    [' coales', /ce/],
    ['(varie', /ty/],
    [') from veg', /etables/],
  ]) {
    await type(keys, new RegExp(keys.slice(-3)));
    await type('\t', completed);
  }
  await type(';\rexit\r', /leek\r\n/);
  expect((await ended).code).toBe(0);
});

test('the history outlives the shell, without the secrets', async () => {
  const first = await openShell();
  await first.type(
    "set my.password=hunter2;\rcreate temp view v using nothing options (pin 'hunter2');\r",
    /DATA_SOURCE_NOT_FOUND/,
  );
  await first.type('select 6 -- hunter2\r* 7;\rquit;\r', /42\r\n/);
  await first.ended;
  const file = join(first.folder, 'history');
  expect(readFileSync(file, 'utf8')).toBe('-- relata history, version 1\nselect 6 * 7;\n');
  expect(statSync(file).mode & 0o777).toBe(0o600);
  const second = await openShell(first.folder);
  await second.type('\x1b[A\r', /42\r\n/);
  await second.type('\x04', /\n/);
});

test('long work shows a bar, and Ctrl-C cancels it and leaves the shell running', async () => {
  const { type, ended, folder } = await openShell();
  await type(
    "create temp view v using './endless.ts'; select sum(n) from v;\r",
    /\[-+\] 0\/1 partitions, [\d,]+ rows, \d+ s/,
  );
  await type('\x03', /CANCELLED.*relata> /s);
  await type('select 6 * 7;\r', /42\r\n/);
  await type('\x04', /\n/);
  expect([(await ended).code, existsSync(join(folder, 'closed'))]).toEqual([0, true]);
});

test("a script's long work shows a bar", async () => {
  const script =
    "import { createSession } from 'relata'; await (await createSession()).read.format('./endless.ts').load().count();";
  const { type, ended } = onTerminal('run a.ts', folderWith({ 'a.ts': script, 'endless.ts': ENDLESS_SOURCE }));
  await type('', /partitions, [\d,]+ rows/);
  await type('\x03', /CANCELLED/);
  expect((await ended).code).toBe(130);
});
