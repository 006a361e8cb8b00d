// Node runs these hooks on a thread of their own, for every import from the moment they are registered.
import { readFileSync } from 'node:fs';
import { createRequire, type LoadHook, type ResolveHook } from 'node:module';
import { fileURLToPath, pathToFileURL } from 'node:url';
import type * as Esbuild from 'esbuild';
import { findFile, FROM_FOLDER, isOwnEntry } from './specifiers.js';

const RELATIVE = /^(\.{1,2}(\/|$)|\/|file:)/;
const TYPESCRIPT = /^file:[^?#]*\.m?ts([?#]|$)/;

export const resolve: ResolveHook = async (given, context, next) => {
  const [specifier, parentURL] = given.startsWith(FROM_FOLDER)
    ? (JSON.parse(given.slice(FROM_FOLDER.length)) as [string, string])
    : [given, context.parentURL];
  try {
    return await next(specifier, { ...context, parentURL });
  } catch (error) {
    // A package can import itself by name, so from this file `relata` is the running copy.
    const missing = (error as { code?: string }).code === 'ERR_MODULE_NOT_FOUND';
    if (missing && isOwnEntry(specifier)) return next(specifier, { ...context, parentURL: import.meta.url });
    const url = RELATIVE.test(specifier) && parentURL?.startsWith('file:') ? new URL(specifier, parentURL) : undefined;
    const file = url && findFile(fileURLToPath(url));
    if (!file) throw error;
    return next(pathToFileURL(file).href + url.search, { ...context, parentURL });
  }
};

export const load: LoadHook = async (url, context, next) => {
  if (!TYPESCRIPT.test(url)) return next(url, context);
  return { format: 'module', source: await compile(url), shortCircuit: true };
};

async function compile(url: string): Promise<string> {
  const file = fileURLToPath(url);
  const esbuild = createRequire(import.meta.url)('esbuild') as typeof Esbuild;
  try {
    const { code } = await esbuild.transform(readFileSync(file, 'utf8'), {
      loader: 'ts',
      target: `node${process.versions.node}`,
      format: 'esm',
      sourcefile: url,
      sourcemap: 'inline',
      sourcesContent: false,
    });
    return code;
  } catch (error) {
    const first = (error as Partial<Esbuild.TransformFailure>).errors?.[0];
    if (!first?.location) throw error;
    const { line, column } = first.location;
    const message = `Syntax error in ${file}, line ${line}, position ${column}: ${first.text}.`;
    throw Object.assign(new Error(message), { code: 'TYPESCRIPT_SYNTAX_ERROR', location: { file, line } });
  }
}
