import { exec } from 'node:child_process';
import { cp, mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { createRequire } from 'node:module';
import { tmpdir } from 'node:os';
import { basename, dirname, join } from 'node:path';
import { promisify } from 'node:util';
import { messageOf, RelataError } from '../../sdk/errors.js';

export interface PackedCopy {
  readonly fileName: string;
  readonly bytes: Uint8Array;
  /** The compiler and Node's types, at the versions that relata is built with. */
  readonly tools: Readonly<Record<string, string>>;
}

interface Manifest {
  readonly name: string;
  readonly version: string;
  readonly files: readonly string[];
  readonly scripts?: unknown;
  readonly devDependencies: Readonly<Record<string, string>>;
}

/**
 * This copy of relata as a tarball. The registry's package of that name is not ours, and a link to this folder would
 * tie the new package to this machine.
 */
export async function packRunningCopy(): Promise<PackedCopy> {
  const root = dirname(createRequire(import.meta.url).resolve('relata/package.json'));
  // Some versions of npm run `prepare` even when told to ignore scripts, and an installed copy has no sources to build.
  const { scripts, ...manifest } = JSON.parse(await readFile(join(root, 'package.json'), 'utf8')) as Manifest;
  const stage = await mkdtemp(join(tmpdir(), 'relata-pack-'));
  try {
    await writeFile(join(stage, 'package.json'), JSON.stringify(manifest, null, 2));
    for (const path of ['LICENSE', ...manifest.files.filter((pattern) => !/[!*]/.test(pattern))]) {
      await cp(join(root, path), join(stage, path), { recursive: true });
    }
    await promisify(exec)('npm pack --silent --offline --no-update-notifier --pack-destination .', { cwd: stage });
    const file = join(stage, `${manifest.name}-${manifest.version}.tgz`);
    const tools = Object.fromEntries(
      ['@types/node', 'typescript'].map((name) => [name, manifest.devDependencies[name]]),
    );
    return { fileName: basename(file), bytes: await readFile(file), tools };
  } catch (cause) {
    const message = `Packing this copy of relata for the new package failed. Is npm on the PATH? ${messageOf(cause)}`;
    throw new RelataError('WRITE_FAILED', message, { cause });
  } finally {
    await rm(stage, { recursive: true, force: true });
  }
}
