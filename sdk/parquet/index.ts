import type { Batch } from '../batches/column.js';
import type { SourceContext } from '../provider.js';
import type { FileSet } from '../relation.js';
import type { Schema } from '../types/data-type.js';

/** Reads and writes Parquet files. Paths are absolute, and never patterns. */
export interface Parquet {
  /** The columns of each file. Refuses a type that has no SQL type. */
  schemas(paths: readonly string[], signal: AbortSignal): Promise<Schema[]>;
  /**
   * Checks that every file can be read as `schema`, and gives the answer for a relation's `files`: `undefined` when
   * they must go through `read`.
   */
  fileSet(paths: readonly string[], schema: Schema, signal: AbortSignal): Promise<FileSet | undefined>;
  /** Finds columns by name, in any letter case. A missing one is NULL, and a type is only ever widened. */
  read(path: string, schema: Schema, signal: AbortSignal): AsyncIterable<Batch>;
  /** Starts a file, which reaches the disk on `close`. */
  create(path: string, schema: Schema, compression: ParquetCompression, signal: AbortSignal): Promise<ParquetWriter>;
}

/** The codecs with which a Parquet file can be written. */
export type ParquetCompression = 'uncompressed' | 'snappy' | 'gzip' | 'zstd' | 'brotli' | 'lz4_raw';

/** Writes one Parquet file. End it with `close` or `abort`. */
export interface ParquetWriter {
  /** The rows wait in memory, so close the file and start another once this is set. */
  readonly isFull: boolean;
  write(batch: Batch): void;
  close(): Promise<void>;
  /** Forgets the rows. What a failed `close` has written is the caller's to remove. */
  abort(): Promise<void>;
}

/** Parquet for this session. The first call loads DuckDB. */
export async function openParquet(context: SourceContext): Promise<Parquet> {
  const { DuckParquet } = await import('./duck-parquet.js');
  return DuckParquet.open(context);
}
