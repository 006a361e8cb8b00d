import { createRequire } from 'node:module';
import type * as bindings from '@duckdb/node-bindings';

/**
 * DuckDB's C API. The wrapper package, `@duckdb/node-api`, takes several times as long to load and has no call that
 * moves a whole column. `require` is used because `import` would first scan the package for its export names.
 */
export const duckdb = createRequire(import.meta.url)('@duckdb/node-bindings') as typeof bindings;

/** The most rows in one of DuckDB's chunks. */
export const CHUNK_ROWS = duckdb.vector_size();

/** A string takes 16 bytes: its length, then up to 12 bytes of text, or else 4 bytes of it and a pointer to the whole. */
export const STRING_BYTES = 16;
export const INLINE_BYTES = 12;

/** DuckDB keeps a decimal in the narrowest integer that holds it; Arrow always uses 16 bytes. */
export function decimalBytes(precision: number): 2 | 4 | 8 | 16 {
  return precision <= 4 ? 2 : precision <= 9 ? 4 : precision <= 18 ? 8 : 16;
}
