import {
  RelataError,
  type DataSource,
  type InsertableRelation,
  type Relation,
  type Schema,
  type SourceContext,
} from '../../sdk/index.js';
import type { FileFormat, FileTable } from './file-format.js';
import { listFiles, type DataFile } from './listing.js';
import type { FileOptions } from './options.js';
import { pathsOf, statIfAny } from './paths.js';
import { planFileWrite, targetOf } from './write.js';

/** The connector of a file format. */
export function fileSource<Options extends FileOptions>(format: FileFormat<Options>): DataSource<Options> {
  const lister = (options: Options, context: SourceContext): (() => Promise<DataFile[]>) => {
    const paths = pathsOf(format.name, options);
    const warned = new Set<string>();
    const warnOnce = (message: string): void => {
      if (!warned.has(message)) context.warn(message);
      warned.add(message);
    };
    return () => listFiles(paths, options, warnOnce);
  };

  const relationOf = (table: FileTable<Options>, isNew: boolean): Relation & InsertableRelation => ({
    ...format.scan(table),
    name: pathsOf(format.name, table.options).join(', '),
    schema: table.schema,
    prunes: true,
    overwrites: true,
    atomic: true,
    insert: (request) => planFileWrite(format, table, request, isNew),
  });

  // As in Spark, a file can always hold a NULL.
  const withSchema = (options: Options, { fields }: Schema, context: SourceContext): FileTable<Options> => ({
    options,
    context,
    schema: { fields: fields.map((field) => ({ ...field, nullable: true })) },
    inferred: false,
    list: lister(options, context),
  });

  return {
    options: format.options,
    async createRelation(options, context) {
      const list = lister(options, context);
      const files = await list();
      if (files.length === 0 && !format.schema) {
        const [file] = pathsOf(format.name, options);
        const message = `There is no data file in ${file} to take the columns from. Check the path, or give a schema.`;
        throw new RelataError('UNABLE_TO_INFER_SCHEMA', message, { file });
      }
      const schema = format.schema ?? (await format.inferSchema!(files, options, context));
      return relationOf({ options, context, schema, inferred: true, list }, false);
    },
    createRelationWithSchema: (options, schema, context) => relationOf(withSchema(options, schema, context), false),
    tableExists: async (options) => (await statIfAny(targetOf(format.name, options))) !== undefined,
    createTable: (options, schema, context) => relationOf(withSchema(options, schema, context), true),
  };
}
