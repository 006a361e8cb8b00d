import type { OptionsSchema } from './options/options-schema.js';
import type { BaseRelation, MaybePromise, TableScan } from './relation.js';
import type { Schema } from './types/data-type.js';
import type { TypeMapping } from './types/type-mapping.js';
import type { InsertableRelation } from './write.js';

/** The options of a source that has no options schema: text, found in any letter case. `load(path)` sets `path`. */
export type RawOptions = Readonly<Record<string, string | undefined>>;

/** What the session lends a connector. It stays valid for as long as the relation is in use. */
export interface SourceContext {
  /** The session's time zone. */
  readonly timeZone: string;
  /** Aborted when the action that opens the relation is cancelled. Scans and writes get signals of their own. */
  readonly signal: AbortSignal;
  /** A session setting, such as `spark.sql.files.maxPartitionBytes`. */
  setting(key: string): string | undefined;
  /** Tells the user of something that is no error, such as rows dropped on request. */
  warn(message: string): void;
  /**
   * One value a key for the whole session, such as a client. Its `close` method, if any, runs when the session closes.
   * A promise that rejects is forgotten, so that the next call tries again.
   */
  shared<T>(key: string, create: () => T): T;
}

/** A relation that can be read, written or both. */
export type Relation = BaseRelation & Partial<TableScan> & Partial<InsertableRelation>;

/** What every provider may say about itself. */
export interface SourceDescription<Options = RawOptions> {
  /** A zod object. Without one, options arrive unchecked, as text. */
  readonly options?: OptionsSchema<Options>;
  /** The store's types. */
  readonly types?: TypeMapping;
}

/** A source that knows its tables' schemas. A schema from the user only selects columns. */
export interface RelationProvider<Options = RawOptions> extends SourceDescription<Options> {
  /** Throw `TABLE_OR_VIEW_NOT_FOUND` for a table that does not exist. */
  createRelation(options: Options, context: SourceContext): MaybePromise<Relation>;
}

/** A source that takes its schema from the user, as files do. A write passes the schema of its rows. */
export interface SchemaRelationProvider<Options = RawOptions> extends SourceDescription<Options> {
  createRelationWithSchema(options: Options, schema: Schema, context: SourceContext): MaybePromise<Relation>;
}

/** A source that can make a table, which gives it all four save modes. */
export interface CreatableRelationProvider<Options = RawOptions> extends SourceDescription<Options> {
  tableExists(options: Options, context: SourceContext): MaybePromise<boolean>;
  /** Makes an empty table, now or when the write that follows commits. Throw `TABLE_OR_VIEW_ALREADY_EXISTS` on losing a race. */
  createTable(options: Options, schema: Schema, context: SourceContext): MaybePromise<Relation & InsertableRelation>;
}

/** What a connector exports as `DefaultSource`, as an object or a class: one or more of the three providers. */
export type DataSource<Options = unknown> = Partial<
  RelationProvider<Options> & SchemaRelationProvider<Options> & CreatableRelationProvider<Options>
>;

/** Gives the source back unchanged. It is there so that TypeScript infers the options' type from their schema. */
export function defineSource<Options = RawOptions>(source: DataSource<Options>): DataSource<Options> {
  return source;
}
