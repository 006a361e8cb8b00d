import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { folderWith, MAIN, ROOT, start } from './relata.js';

export function consoleBlocks(page: string): string[] {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  return [...text.matchAll(/```console\n(.*?)```/gs)].map((match) => match[1]);
}

export const needsDatabase = (block: string): boolean => block.includes('shop.properties');

/** Types the lines that start with `$` or `>` into a shell, which must print the other lines. */
export async function expectTranscript(block: string, folder = folderWith(), env = {}): Promise<void> {
  const lines = block.split(/(?<=\n)/);
  const isTyped = (line) => /^[$>] /.test(line);
  const commands = lines.filter(isTyped).map((line) => line.slice(2));
  const script = `relata() { "$NODE" "$MAIN" "$@" 2>&1; }\n${commands.join('')}`;
  const { stdout } = await start('sh', ['-c', script], folder, { NODE: process.execPath, MAIN, ...env }).ended;
  expect(stdout).toBe(lines.filter((line) => !isTyped(line)).join(''));
}
