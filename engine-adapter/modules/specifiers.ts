import { statSync } from 'node:fs';
import { join } from 'node:path';

/** Followed by `[specifier, parentURL]` in JSON, it has the hooks resolve a package from another folder. */
export const FROM_FOLDER = 'relata-from:';

export function isOwnEntry(specifier: string): boolean {
  return specifier === 'relata' || specifier.startsWith('relata/');
}

/** The file that TypeScript takes a path to mean: `x.js` may be `x.ts`, and `x` may be `x.ts` or `x/index.ts`. */
export function findFile(path: string): string | undefined {
  const completions = [path, join(path, 'index')].flatMap((stem) => [`${stem}.ts`, `${stem}.js`]);
  return [path, path.replace(/\.(m?)js$/, '.$1ts'), ...completions].find(isFile);
}

function isFile(path: string): boolean {
  try {
    return statSync(path).isFile();
  } catch {
    return false;
  }
}
