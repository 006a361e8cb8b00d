import { spawn, type ChildProcessWithoutNullStreams } from 'node:child_process';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const ROOT = fileURLToPath(new URL('../../../', import.meta.url));
export const MAIN = join(ROOT, 'dist/apps/cli/main.js');

const folders: string[] = [];
const children: ChildProcessWithoutNullStreams[] = [];
afterAll(() => {
  for (const child of children) child.kill('SIGKILL');
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

/** A new folder outside the project, with these files in it. */
export function folderWith(files: Record<string, string | Uint8Array> = {}): string {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), 'relata cli ')));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

export async function until(condition: () => unknown, describe = () => String(condition)): Promise<void> {
  for (const deadline = Date.now() + 30_000; !condition(); await new Promise((resolve) => setTimeout(resolve, 20))) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting: ${describe()}`);
  }
}

export function start(command: string, args: string[], cwd = folderWith(), env = {}) {
  const child = spawn(command, args, { cwd, env: { ...process.env, TZ: 'UTC', FORCE_COLOR: '0', ...env } });
  children.push(child);
  const output = { stdout: '', stderr: '' };
  for (const name of ['stdout', 'stderr']) child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
  const ended = new Promise((resolve, reject) =>
    child.on('error', reject).on('close', (code) => resolve({ code, ...output })),
  );
  return { child, output, ended };
}

export const startRelata = (args: string[], cwd?: string) => start(process.execPath, [MAIN, ...args], cwd);

export function relata(args: string[], cwd?: string, input = '') {
  const { child, ended } = startRelata(args, cwd);
  child.stdin.end(input);
  return ended;
}

/** A connector that yields rows for ever, and leaves a file named for each step that it reaches. */
export const ENDLESS_SOURCE = `
  import { writeFileSync } from 'node:fs';
  import { setTimeout } from 'node:timers/promises';
  export const DefaultSource = {
    createRelation: (options, context) => {
      context.shared('client', () => ({ close: () => writeFileSync('closed', '') }));
      return {
        schema: 'n int',
        async *buildScan() {
          writeFileSync('started', '');
          for (;;) {
            yield* Array.from({ length: 5000 }, (_, n) => ({ n }));
            await setTimeout(20);
          }
        },
      };
    },
  };`;
