import {
  openParquet,
  RelataError,
  sameType,
  types,
  z,
  type DataType,
  type Field,
  type Parquet,
  type ParquetCompression,
  type Schema,
  type SourceContext,
} from '../../sdk/index.js';
import type { FileFormat } from './file-format.js';
import type { DataFile } from './listing.js';
import { fileOptions, REFUSED_FOR_FILES, refusing, type RefusedOptions } from './options.js';

const compression = z.enum(['none', 'uncompressed', 'snappy', 'gzip', 'zstd', 'brotli', 'lz4_raw']);

export const ownParquetOptions = z.object({
  mergeSchema: z
    .boolean()
    .optional()
    .describe(
      "Read: take the columns of all files, not only the first one's. Write: allow an append to have other columns. Default: `spark.sql.parquet.mergeSchema`, or `false`.",
    ),
  compression: compression
    .optional()
    .meta({ aliases: ['parquet.compression'] })
    .describe('Write: the codec. Default: `spark.sql.parquet.compression.codec`, or `snappy`.'),
});
const parquetOptions = fileOptions.extend(ownParquetOptions.shape);
type ParquetOptions = z.output<typeof parquetOptions>;

export const REFUSED_FOR_PARQUET: RefusedOptions = {
  ...REFUSED_FOR_FILES,
  datetimeRebaseMode: 'CORRECTED',
  int96RebaseMode: 'CORRECTED',
};

const INFIXES: Record<ParquetCompression, string> = {
  uncompressed: '',
  snappy: '.snappy',
  gzip: '.gz',
  zstd: '.zstd',
  brotli: '.br',
  lz4_raw: '.lz4raw',
};

const pathsOf = (files: readonly DataFile[]): string[] => files.map((file) => file.path);

export const parquetFormat: FileFormat<ParquetOptions> = {
  name: 'parquet',
  options: refusing(parquetOptions, REFUSED_FOR_PARQUET),

  async inferSchema(files, options, context) {
    const schemas = await (await openParquet(context)).schemas(pathsOf(files), context.signal);
    if (merges(options, context))
      return schemas.reduce((all, each, i) => ({ fields: mergeFields(all.fields, each.fields, files[i].path) }));
    const known = new Set(memberPaths(types.struct(schemas[0].fields)));
    const extras = schemas.map(({ fields }) => memberPaths(types.struct(fields)).find((name) => !known.has(name)));
    const wider = extras.findIndex((name) => name !== undefined);
    if (wider >= 0) {
      context.warn(
        `${files[wider].path} has a column "${extras[wider]}" that the first file lacks, so it is not read. Set mergeSchema to read every column.`,
      );
    }
    return schemas[0];
  },

  scan({ schema, context, list }) {
    let opened: Parquet | undefined;
    const parquet = async (): Promise<Parquet> => (opened ??= await openParquet(context));
    return {
      files: async ({ signal }) => (await parquet()).fileSet(pathsOf(await list()), schema, signal),
      async partitions({ signal }) {
        const paths = pathsOf(await list());
        // Checks all columns, so that the outcome does not depend on which of them a query reads.
        await (await parquet()).fileSet(paths, schema, signal);
        return paths;
      },
      buildScan: async (task) => (await parquet()).read(task.partition as string, task.schema, task.signal),
    };
  },

  async output({ schema, options, context }) {
    const parquet = await openParquet(context);
    const codec = codecOf(options, context);
    return {
      extension: `${INFIXES[codec]}.parquet`,
      create: (path, signal) => parquet.create(path, schema, codec, signal),
      async checkAppend(files, signal) {
        const schemas = await parquet.schemas(pathsOf(files), signal);
        schemas.forEach((existing, i) => mergeFields(existing.fields, schema.fields, files[i].path));
        if (files.length === 0 || merges(options, context) || schemas.some((each) => sameColumns(each, schema))) return;
        const list = ({ fields }: Schema): string => fields.map(({ name, type }) => `${name} ${type}`).join(', ');
        const message = `Cannot append the columns (${list(schema)}): ${files[0].path} has (${list(schemas[0])}). Select the same columns, or set mergeSchema to allow others.`;
        throw new RelataError('SCHEMA_MISMATCH', message, { file: files[0].path });
      },
    };
  },
};

function merges({ mergeSchema }: ParquetOptions, context: SourceContext): boolean {
  return mergeSchema ?? context.setting('spark.sql.parquet.mergeSchema')?.toLowerCase() === 'true';
}

function codecOf(options: ParquetOptions, context: SourceContext): ParquetCompression {
  const key = 'spark.sql.parquet.compression.codec';
  const codec = options.compression ?? compression.safeParse(context.setting(key)?.toLowerCase() ?? 'snappy').data;
  if (codec) return codec === 'none' ? 'uncompressed' : codec;
  throw new RelataError(
    'INVALID_OPTION',
    `${key} is "${context.setting(key)}". Use one of ${compression.options.join(', ')}.`,
  );
}

/** The names of all struct members within a type, dotted and in lower case. */
function memberPaths(type: DataType, prefix: string = ''): string[] {
  if (type.kind === 'array') return memberPaths(type.element, prefix);
  if (type.kind === 'map') return [type.key, type.value].flatMap((part) => memberPaths(part, prefix));
  if (type.kind !== 'struct') return [];
  return type.fields.flatMap((field) => {
    const path = prefix + field.name.toLowerCase();
    return [path, ...memberPaths(field.type, `${path}.`)];
  });
}

function sameColumns(a: Schema, b: Schema): boolean {
  const names = ({ fields }: Schema): string => JSON.stringify(memberPaths(types.struct(fields)).sort());
  return names(a) === names(b);
}

/** The columns of both, matched by name. Throws where their types differ. */
function mergeFields(left: readonly Field[], right: readonly Field[], file: string): Field[] {
  const merged = new Map(left.map((field) => [field.name.toLowerCase(), field]));
  for (const field of right) {
    const known = merged.get(field.name.toLowerCase());
    merged.set(
      field.name.toLowerCase(),
      known ? { ...known, type: mergeTypes(known.type, field.type, field.name, file) } : field,
    );
  }
  return [...merged.values()];
}

function mergeTypes(a: DataType, b: DataType, column: string, file: string): DataType {
  const inner = (x: DataType, y: DataType): DataType => mergeTypes(x, y, column, file);
  if (sameType(a, b) || b.kind === 'void') return a;
  if (a.kind === 'void') return b;
  if (a.kind === 'array' && b.kind === 'array') return types.array(inner(a.element, b.element));
  if (a.kind === 'map' && b.kind === 'map') return types.map(inner(a.key, b.key), inner(a.value, b.value));
  if (a.kind === 'struct' && b.kind === 'struct') return types.struct(mergeFields(a.fields, b.fields, file));
  const message = `Column "${column}" cannot be both ${a} and ${b} in one Parquet table (see ${file}). Cast the rows to append, or read with a schema that holds both.`;
  throw new RelataError('SCHEMA_MISMATCH', message, { file, column });
}
