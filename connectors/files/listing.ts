import { readdir } from 'node:fs/promises';
import { basename, dirname, join, resolve } from 'node:path';
import { RelataError, unsupported } from '../../sdk/index.js';
import type { FileOptions } from './options.js';
import { readFailure, statIfAny, WILDCARD } from './paths.js';
import { jobOf, replacedName, stagingName } from './write-names.js';

export interface DataFile {
  readonly path: string;
  readonly size: number;
}

/** The data files at some paths, in order. Of each append it gives all the files or none. */
export async function listFiles(
  paths: readonly string[],
  options: FileOptions,
  warn: (message: string) => void,
): Promise<DataFile[]> {
  const jobAt = ({ path }: DataFile): string | undefined => jobOf(basename(path));
  const first = await new Listing(options, warn).of(paths);
  const committed = new Set(first.map(jobAt)).add(undefined);
  if (committed.size === 1) return first;
  // A job that committed during the first pass may have shown only some files then, but shows them all by now.
  const second = await new Listing(options, warn).of(paths);
  const kept = second.filter((file) => committed.has(jobAt(file)));
  const remaining = new Set(kept.map(jobAt)).add(undefined);
  return remaining.size === committed.size ? kept : listFiles(paths, options, warn);
}

/** Spark's rule. A partition column may start with an underscore. */
function isHidden(name: string): boolean {
  return (
    name.startsWith('.') || (name.startsWith('_') && !/^(?!_relata-).*=/.test(name)) || name.endsWith('._COPYING_')
  );
}

/** One pass over the folders. */
class Listing {
  private readonly files: DataFile[] = [];
  private readonly visible = new Map<string, Set<string>>();
  private readonly filtered = new Map<string, Set<string>>();

  constructor(
    private readonly options: FileOptions,
    private readonly warn: (message: string) => void,
  ) {}

  async of(paths: readonly string[]): Promise<DataFile[]> {
    for (const path of paths) {
      const found = (await statIfAny(path)) ? [path] : await this.expand(path);
      if (found.length === 0) throw await notFound(path);
      for (const each of found) await this.add(each);
    }
    return this.files;
  }

  private async expand(pattern: string): Promise<string[]> {
    let base = pattern;
    // A folder that exists is no pattern, whatever its name.
    while (WILDCARD.test(base) && !(await statIfAny(base))) base = dirname(base);
    if (base === pattern) return [];
    const found: string[] = [];
    for (const match of await matches(pattern.slice(base.length).replace(/^[/\\]/, ''), base)) {
      const path = resolve(base, match);
      if (!match.split('/').some(isHidden) && (await this.namesIn(dirname(path))).has(basename(path))) found.push(path);
    }
    // `**` matches a folder and also what it holds, which must not be read twice.
    return pattern.includes('**') ? withoutFolders(found) : found.sort();
  }

  private async add(path: string, parent?: string): Promise<void> {
    const stats = await statIfAny(path);
    if (!stats) throw await notFound(path);
    if (stats.isFile()) {
      if (await this.passesFilter(path)) this.files.push({ path, size: stats.size });
    } else if (!stats.isDirectory()) {
      throw unsupported(`Reading from a pipe or device (${path})`, 'Save the data to a file first.');
    } else if (parent === undefined || this.options.recursiveFileLookup) {
      for (const name of await this.namesIn(path)) await this.add(join(path, name), path);
    } else if (basename(path).includes('=')) {
      const advice =
        'Name the folders that hold the files, or set recursiveFileLookup to read them all without the partition columns.';
      throw unsupported(`A table with Hive-style partition folders (${path})`, advice);
    } else {
      this.warn(`The folders within ${parent} are not read. Set recursiveFileLookup to read them.`);
    }
  }

  private async namesIn(folder: string): Promise<Set<string>> {
    if (!this.visible.has(folder)) {
      const names = new Set(
        (await readdir(folder).catch((error) => Promise.reject(readFailure(folder, error)))).sort(),
      );
      const isPending = (job: string | undefined): boolean => job !== undefined && names.has(stagingName(job));
      this.visible.set(folder, new Set([...names].filter((name) => !isHidden(name) && !isPending(jobOf(name)))));
    }
    return this.visible.get(folder)!;
  }

  private async passesFilter(path: string): Promise<boolean> {
    const { pathGlobFilter } = this.options;
    if (pathGlobFilter === undefined) return true;
    const folder = dirname(path);
    if (!this.filtered.has(folder)) this.filtered.set(folder, new Set(await matches(pathGlobFilter, folder)));
    return this.filtered.get(folder)!.has(basename(path));
  }
}

async function withoutFolders(paths: readonly string[]): Promise<string[]> {
  const stats = await Promise.all(paths.map(statIfAny));
  return paths.filter((_, i) => !stats[i]?.isDirectory()).sort();
}

async function matches(pattern: string, cwd: string): Promise<string[]> {
  const { glob } = await import('tinyglobby');
  // These mean something to tinyglobby, and nothing in Spark's globs.
  const plain = pattern.replace(/(?<!\\)[()|]|^!/g, '\\$&').replaceAll('[!', '[^');
  return glob(plain, { cwd, onlyFiles: false, expandDirectories: false });
}

async function notFound(file: string): Promise<RelataError> {
  const siblings = await readdir(dirname(file)).catch(() => []);
  const replaced = siblings.find((name) => name.startsWith(replacedName(basename(file))));
  const advice = replaced
    ? ` An overwrite is under way or was cut off. If it was, rename ${replaced} beside it to get the old rows back.`
    : '';
  const problem = WILDCARD.test(file) ? `No file matches ${file}.` : `The path ${file} does not exist.`;
  return new RelataError('PATH_NOT_FOUND', problem + advice, { file });
}
