import { existsSync, renameSync } from 'node:fs';
import { mkdir, realpath, rename, rm, rmdir, writeFile } from 'node:fs/promises';
import { basename, dirname, join, sep } from 'node:path';
import { messageOf, RelataError } from '../../sdk/index.js';
import { hasCode } from './paths.js';
import { replacedName, stagingName } from './write-names.js';

/** The folder in which a write's files wait, and the step that shows them all at once. */
export interface Staging {
  readonly folder: string;
  begin(): Promise<void>;
  /** The folder holds these files and no others. */
  commit(names: readonly string[]): Promise<void>;
  abort(): Promise<void>;
}

const remove = (path: string): Promise<void> => rm(path, { recursive: true, force: true });
const markSuccess = (folder: string): Promise<void> => writeFile(join(folder, '_SUCCESS'), '');

/** Makes the folder `target`, by one rename. */
export function creating(target: string, jobId: string): Staging {
  const folder = join(dirname(target), stagingName(jobId));
  let firstMade: string | undefined;
  return {
    folder,
    async begin() {
      firstMade = await mkdir(folder, { recursive: true });
    },
    async commit() {
      await markSuccess(folder);
      await rename(folder, target).catch((error: unknown) => {
        if (!hasCode(error, 'ENOTEMPTY', 'EEXIST', 'ENOTDIR')) throw error;
        const message = `Something else made ${target} during this write, so nothing was written. Run it again.`;
        throw new RelataError('TABLE_OR_VIEW_ALREADY_EXISTS', message, { file: target });
      });
    },
    async abort() {
      if (firstMade === undefined) return;
      await remove(folder);
      // Another write may have come to use these parents, and then they are not empty.
      for (let parent = dirname(folder); parent.length >= firstMade.length; parent = dirname(parent)) {
        await rmdir(parent).catch(() => undefined);
      }
    },
  };
}

/** Puts a new folder in the place of whatever `path` is or links to. */
export async function replacing(path: string, jobId: string, warn: (message: string) => void): Promise<Staging> {
  const target = await realpath(path);
  if (join(process.cwd(), sep).startsWith(join(target, sep))) {
    const message = `Overwriting ${path} would delete the working folder. Write to a folder of its own.`;
    throw new RelataError('INVALID_ARGUMENT', message, { file: path });
  }
  const staging = creating(target, jobId);
  const replaced = join(dirname(target), replacedName(basename(target), jobId));
  return {
    ...staging,
    async commit() {
      await markSuccess(staging.folder);
      // Node cannot swap two folders in one step. Without an await, the moment between the two is as short as can be.
      renameSync(target, replaced);
      try {
        renameSync(staging.folder, target);
      } catch (error) {
        if (!existsSync(target)) renameSync(replaced, target);
        throw error;
      }
      await remove(replaced).catch((error) => warn(`The old files remain in ${replaced}: ${messageOf(error)}`));
    },
  };
}

/** Adds files to the folder `target`. Readers skip them until the staging folder is gone, so removing it is the commit. */
export function appending(target: string, jobId: string): Staging {
  const folder = join(target, stagingName(jobId));
  const moved: string[] = [];
  return {
    folder,
    begin: () => mkdir(folder),
    async commit(names) {
      for (const name of names) {
        await rename(join(folder, name), join(target, name));
        moved.push(name);
      }
      await markSuccess(target);
      await rmdir(folder);
    },
    async abort() {
      for (const name of moved) await remove(join(target, name));
      await remove(folder);
    },
  };
}
