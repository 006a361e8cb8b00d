import type { Batch } from './batches/column.js';
import type { Filter } from './filters/filter.js';
import type { Verdict } from './filters/verdict.js';
import type { Schema } from './types/data-type.js';
import type { SchemaLike } from './types/schema.js';
import type { Json } from './values/value.js';

/** A value, or a promise of it. */
export type MaybePromise<T> = T | Promise<T>;

/** A table in a store. Add {@link TableScan} to read it and {@link InsertableRelation} to write it. */
export interface BaseRelation {
  readonly schema: SchemaLike;
  /**
   * The table's name or path, for plans and errors. Give one table one name, however the options spell it: a write
   * streams from a read of the same format only when their names differ.
   */
  readonly name?: string;
  /** The columns that identify a row. Updates, upserts and deletes must include them. */
  readonly keyColumns?: readonly string[];
}

/** What the engine wants from a scan. */
export interface ScanRequest {
  /** The columns to return, each once, spelled as in the schema. Empty for `count(*)`, which still needs every row. */
  readonly columns: readonly string[];
  /** Those columns with their types, in the same order. */
  readonly schema: Schema;
  /** The filters whose verdict was `exact` or `inexact`. A row must pass them all. Their columns may not be in `columns`. */
  readonly filters: readonly Filter[];
  /** A partition may stop after this many rows. Given only to a relation that `limits`, when no filter is left to check. */
  readonly limit?: number;
  /** Aborted when the query is cancelled, has failed or has all the rows it needs. Pass it on to whatever waits. */
  readonly signal: AbortSignal;
}

/** The request for one partition. */
export interface ScanTask<Partition extends Json = Json> extends ScanRequest {
  /** One of the values from `partitions`, after a trip through JSON; `null` if the relation has none. */
  readonly partition: Partition;
}

/** What a scan yields: a plain row, an array of them, or a batch. Columns are found by name, and extra ones are ignored. */
export type ScanItem = object | readonly object[] | Batch;

/** The rows of one partition: usually a generator, which the engine ends early (running its `finally`) when it has enough. */
export type ScanResult = MaybePromise<Iterable<ScanItem> | AsyncIterable<ScanItem>>;

/** Files that an engine with its own reader for the format may read instead of calling `buildScan`. */
export interface FileSet {
  readonly format: 'parquet';
  /** Absolute paths, not patterns. */
  readonly paths: readonly string[];
}

/** A relation that can be read. With nothing but `buildScan` it is correct: the engine prunes, filters and limits. */
export interface TableScan<Partition extends Json = Json> extends BaseRelation {
  /**
   * Splits a scan into parts that hold each row exactly once. They are read at the same time, in any order, perhaps by
   * another process, and again after a failure.
   */
  partitions?(request: ScanRequest): MaybePromise<readonly Partition[]>;
  /** Reads one partition. End only on the store's own word that it is complete; otherwise throw. */
  buildScan(task: ScanTask<Partition>): ScanResult;
  /** Set when `buildScan` fetches only `task.columns`. */
  readonly prunes?: boolean;
  /** Set when `buildScan` stops at `task.limit`. */
  readonly limits?: boolean;
  /** Says what `buildScan` does with a filter. The engine splits ANDs, and offers a weaker filter in place of a refused one. */
  verdict?(filter: Filter): Verdict;
  /** Describes the relation as files whose columns have the schema's names and types, or gives `undefined`. */
  files?(request: ScanRequest): MaybePromise<FileSet | undefined>;
}

/** A scan that fetches only the columns asked for. */
export interface PrunedScan<Partition extends Json = Json> extends TableScan<Partition> {
  readonly prunes: true;
}

/** A scan that also applies filters in the store. */
export interface PrunedFilteredScan<Partition extends Json = Json> extends PrunedScan<Partition> {
  verdict(filter: Filter): Verdict;
}
