import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { createRequire, register } from 'node:module';
import { dirname, isAbsolute, join, resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { RelataError } from '../../sdk/errors.js';
import { findFile, FROM_FOLDER, isOwnEntry } from './specifiers.js';

const PATH = /^(\.{1,2}([/\\]|$)|file:)/;
const SOURCE_FILE = /\.(m?ts|[mc]?js)$/;
const PACKAGE_NAME = /^(@[\w.~-]+\/)?\w[\w.~-]*(?=\/|$)/;
/** Jest has a module system of its own, which compiles TypeScript and runs no hook. */
const UNDER_JEST = 'jest' in import.meta;

interface Manifest {
  readonly name?: string;
  readonly main?: string;
  readonly exports?: unknown;
}

let hooked = false;

/**
 * Imports a file, by its path from the working directory, or a package that the working directory or the running
 * script can import. Gives `undefined` only when there is no such file or package: one that fails to load throws.
 */
export async function loadModule(specifier: string): Promise<Record<string, unknown> | undefined> {
  const isPath =
    PATH.test(specifier) || isAbsolute(specifier) || (SOURCE_FILE.test(specifier) && existsSync(specifier));
  if (isPath) return loadPath(specifier.startsWith('file:') ? fileURLToPath(specifier) : resolve(specifier));
  const name = PACKAGE_NAME.exec(specifier)?.[0];
  if (name === undefined) return undefined;
  const folder = startingFolders().find((each) => isOwnEntry(specifier) || canImport(name, each));
  return folder === undefined ? undefined : importPackage(specifier, folder);
}

async function loadPath(path: string): Promise<Record<string, unknown> | undefined> {
  const manifest = readManifest(path);
  if (manifest?.name && manifest.exports) return importPackage(manifest.name, path);
  const file = (manifest?.main && findFile(join(path, manifest.main))) || findFile(path);
  return file === undefined ? undefined : importWithHooks(UNDER_JEST ? file : pathToFileURL(file).href);
}

function importPackage(specifier: string, folder: string): Promise<Record<string, unknown>> {
  const parent = pathToFileURL(join(folder, 'package.json')).href;
  if (!UNDER_JEST) return importWithHooks(FROM_FOLDER + JSON.stringify([specifier, parent]));
  try {
    return importWithHooks(createRequire(parent).resolve(specifier));
  } catch {
    // `require` cannot see exports that are for `import` alone.
    return importWithHooks(specifier);
  }
}

async function importWithHooks(specifier: string): Promise<Record<string, unknown>> {
  if (!hooked && !UNDER_JEST) {
    process.setSourceMapsEnabled(true);
    register('#hooks', import.meta.url);
    hooked = true;
  }
  try {
    return (await import(specifier)) as Record<string, unknown>;
  } catch (error) {
    // An error loses its class on the way from the hooks' thread.
    const { code, message, location } = (error ?? {}) as Partial<RelataError>;
    throw code === 'TYPESCRIPT_SYNTAX_ERROR' ? new RelataError(code, String(message), location) : error;
  }
}

function startingFolders(): string[] {
  const script = process.argv[1];
  return script && existsSync(script) ? [process.cwd(), dirname(realpathSync(script))] : [process.cwd()];
}

/** Whether the package is installed at or above the folder, or is the one that the folder belongs to. */
function canImport(name: string, start: string): boolean {
  let own: Manifest | undefined;
  for (let folder = start; ; folder = dirname(folder)) {
    own ??= readManifest(folder);
    if (existsSync(join(folder, 'node_modules', name))) return true;
    if (folder === dirname(folder)) return own?.name === name && own.exports !== undefined;
  }
}

function readManifest(folder: string): Manifest | undefined {
  try {
    return JSON.parse(readFileSync(join(folder, 'package.json'), 'utf8')) as Manifest;
  } catch {
    return undefined;
  }
}
