import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { ENDLESS_SOURCE, folderWith, MAIN, relata, start, startRelata, until } from './relata.js';

test.each([
  [['--from', 'a.b'], 'Give --to or --to-format.'],
  [['--from', 'a.b', '--from', 'a.c', '--to', 'a.d'], '--from may be given only once.'],
  [
    ['--from', 'a.b', '--to', 'a.c', '--to-option', 'hunter2'],
    '--to-option takes key=value, as in --to-option header=true.',
  ],
  [['--from', 'a.b', '--to', 'a.c', '--properties-file', 'none'], 'Cannot read none: there is no such file.'],
])('%j is a wrong call', async (args, message) => {
  const stderr = `Error: [INVALID_ARGUMENT] ${message}\n`;
  expect(await relata(['copy', ...args])).toEqual({ code: 2, stdout: '', stderr });
});

test('a target that exists fails the copy, with the flag to use', async () => {
  const folder = folderWith({ 'out/a.csv': '1\n' });
  const { code, stderr } = await relata(['copy', '--query', 'select 2', '--to', 'out', '--to-format', 'csv'], folder);
  expect([code, stderr]).toEqual([1, expect.stringContaining('Use --mode append to write to it, or --mode overwrite')]);
});

test('an interrupted copy leaves no rows behind', async () => {
  const folder = folderWith({ 'endless.ts': ENDLESS_SOURCE });
  const { child, ended } = startRelata('copy --from-format ./endless.ts --to out --to-format csv'.split(' '), folder);
  await until(() => existsSync(join(folder, 'started')));
  child.kill('SIGINT');
  expect(await ended).toMatchObject({ code: 130, stdout: '' });
  expect(readdirSync(folder)).toEqual(['closed', 'endless.ts', 'started']);
});

test("a script's session gets the file's settings, under those of --conf", async () => {
  const folder = folderWith({
    'a.conf': 'a ${VALUE}\nb "file"\n',
    'a.ts': `import { createSession } from 'relata';
      const session = await createSession();
      console.log(session.conf.get('a'), session.conf.get('b'), (await (await session.sql('set a')).first()).value);`,
  });
  const args = [MAIN, 'run', '--conf', 'b=flag', '--properties-file', 'a.conf', 'a.ts'];
  const { ended } = start(process.execPath, args, folder, { VALUE: 'hunter2' });
  const stderr = 'Warning: In a.conf, the quotes around the value of b are part of that value.\n';
  expect(await ended).toEqual({ code: 0, stdout: 'hunter2 flag ${VALUE}\n', stderr });
});
