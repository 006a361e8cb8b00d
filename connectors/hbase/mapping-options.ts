// The four ways to a mapping: `hbase.columns.mapping`, `catalog`, the one stored with a table, and a plain schema.
import { fieldNamed, messageOf, parseType, RelataError, types, unsupported, z, type Schema } from '../../sdk/index.js';
import { canonicalName } from './client/admin.js';
import { createMapping, type ColumnSpec, type Mapping } from './mapping.js';
import { invalidOption, type HBaseOptions } from './options.js';

/** The table that the options name, and its mapping if they give one. */
export interface Target {
  readonly table: string;
  readonly mapping?: Mapping;
}

const LIST = 'hbase.columns.mapping';
const STORED_VERSION = 1;
/** Name, type and place. Commas inside a type's brackets do not end the entry. */
const ENTRY = /\s*([^\s,]+)\s+(\w+\s*(?:\([^)]*\)|<[^>]*>)?)\s+([^\s,:]*):([^\s,]*)\s*(?:,|$)/y;

const catalogSchema = z.object({
  table: z.object({ namespace: z.string().default('default'), name: z.string(), tableCoder: z.string().optional() }),
  rowkey: z.string(),
  columns: z.record(z.string(), z.unknown()),
});
const catalogColumn = z.looseObject({
  cf: z.string().default('rowkey'),
  col: z.string().default(''),
  type: z.string(),
  length: z.coerce.number().int().optional(),
});

function parseList(text: string): ColumnSpec[] {
  const specs: ColumnSpec[] = [];
  for (let at = 0; text.slice(at).trim() !== ''; at = ENTRY.lastIndex) {
    ENTRY.lastIndex = at;
    const [, name, type, family, qualifier] = ENTRY.exec(text) ?? [];
    if (!name)
      throw new Error(`expected "name type family:qualifier" or "name type :key" at "${text.slice(at).trim()}"`);
    specs.push({ name, type: parseType(type), ...(family && { family, qualifier }) });
  }
  return specs;
}

function checked<T>(schema: z.ZodType<T>, value: unknown, path: readonly string[]): T {
  const { data, error } = schema.safeParse(value);
  if (error) throw new Error(`at "${[...path, ...error.issues[0].path].join('.')}": ${error.issues[0].message}`);
  return data;
}

function parseCatalog(text: string): { table: string; specs: ColumnSpec[] } {
  const json = JSON.parse(text) as { columns: object };
  const { table, rowkey } = checked(catalogSchema, json, []);
  if ((table.tableCoder ?? 'PrimitiveType') !== 'PrimitiveType')
    throw unsupported(`The tableCoder "${table.tableCoder}"`);
  const parts = rowkey.split(':');
  const specs = Object.entries(json.columns).map(([name, given]: [string, object]): ColumnSpec => {
    const foreign = ['avro', 'serdes'].find((property) => Object.hasOwn(given ?? {}, property));
    if (foreign) throw unsupported(`"${foreign}" in the catalog's column "${name}"`, 'Map the column as binary.');
    const { cf, col, type, length = -1 } = checked(catalogColumn, given, ['columns', name]);
    if (cf !== 'rowkey') return { name, type: parseType(type), family: cf, qualifier: col };
    if (!parts.includes(col)) throw new Error(`column "${name}" is in the row key, but "rowkey" has no part "${col}"`);
    return { name, type: parseType(type), position: parts.indexOf(col), ...(length > 0 && { length }) };
  });
  const unclear = parts.find((_, i) => specs.filter(({ position }) => position === i).length !== 1);
  if (unclear !== undefined) throw new Error(`the part "${unclear}" of "rowkey" needs exactly one column`);
  return { table: `${table.namespace}:${table.name}`, specs };
}

function reading<T>(option: keyof HBaseOptions, read: () => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof RelataError && error.code.startsWith('UNSUPPORTED')) throw error;
    throw invalidOption(option, messageOf(error).replace(/\.$/, ''));
  }
}

export function targetOf(options: HBaseOptions): Target {
  const { catalog, [LIST]: list, 'hbase.table': named } = options;
  if (catalog !== undefined && list !== undefined) throw invalidOption('catalog', `give it or "${LIST}", not both`);
  const parsed = catalog === undefined ? undefined : reading('catalog', () => parseCatalog(catalog));
  const name = parsed?.table ?? named;
  if (name === undefined) {
    throw new RelataError('MISSING_OPTION', 'hbase needs the option "hbase.table", or "catalog".', {
      option: 'hbase.table',
    });
  }
  const table = reading(parsed ? 'catalog' : 'hbase.table', () => canonicalName(name));
  if (named !== undefined && named.replace(/^default:/, '') !== table) {
    throw invalidOption('hbase.table', `"catalog" names another table, "${table}"`);
  }
  const specs = parsed?.specs ?? (list === undefined ? undefined : reading(LIST, () => parseList(list)));
  return { table, mapping: specs && agreeing(createMapping(specs, options['hbase.encoding'] ?? 'bytes'), options) };
}

/** The options of a table with no mapping may repeat what a mapping says, but not contradict it. */
function agreeing(mapping: Mapping, options: HBaseOptions): Mapping {
  const { rowkey, family, 'hbase.encoding': encoding } = options;
  const key = mapping.key.map(({ name }) => name).join();
  const refuse = (option: keyof HBaseOptions, has: string): never => {
    throw invalidOption(option, `the table's mapping has ${has}. Leave the option out, or give another mapping`);
  };
  if (rowkey && rowkey.join().toLowerCase() !== key.toLowerCase()) refuse('rowkey', `the row key "${key}"`);
  if (encoding && encoding !== mapping.encoding) refuse('hbase.encoding', `the encoding "${mapping.encoding}"`);
  const other = mapping.fields.find((field) => field.place === 'cell' && field.family !== family);
  if (family && other) refuse('family', `column "${other.name}" in another family`);
  return mapping;
}

/** The key columns, and a cell in one family for each other column. A map is a family of its own name. */
export function mappingOfSchema(schema: Schema, options: HBaseOptions): Mapping {
  if (!options.rowkey && !schema.fields.some(({ name }) => name.toLowerCase() === 'rowkey')) {
    const message = `hbase needs to know the row key. Name its column in the option "rowkey", or give "${LIST}".`;
    throw new RelataError('MISSING_OPTION', message, { option: 'rowkey' });
  }
  const key = (options.rowkey ?? ['rowkey']).map((name) => fieldNamed(schema, name).name);
  const specs = schema.fields.map(({ name, type }): ColumnSpec => {
    if (key.includes(name)) return { name, type, position: key.indexOf(name) };
    return type.kind === 'map'
      ? { name, type, family: name }
      : { name, type, family: options.family ?? 'f', qualifier: name };
  });
  return createMapping(specs, options['hbase.encoding'] ?? 'text');
}

/** All that is known of any table: its row key, and each family as a map. */
export function mappingOfFamilies(families: readonly string[], options: HBaseOptions): Mapping {
  const type = options['hbase.encoding'] === 'bytes' ? types.binary : types.string;
  const [key = 'rowkey', second] = options.rowkey ?? [];
  if (second !== undefined) throw invalidOption('rowkey', 'a key of several columns needs a schema or a mapping');
  const maps = families.map((family) => ({ name: family, type: types.map(type, type), family }));
  return createMapping([{ name: key, type }, ...maps], 'text');
}

export function toStoredMapping({ encoding, specs }: Mapping): string {
  return JSON.stringify({ version: STORED_VERSION, encoding, columns: specs });
}

export function fromStoredMapping(text: string, options: HBaseOptions): Mapping {
  type Stored = Pick<Mapping, 'encoding'> & {
    version: number;
    columns: (Omit<ColumnSpec, 'type'> & { type: string })[];
  };
  const { version, encoding, columns } = JSON.parse(text) as Stored;
  if (version !== STORED_VERSION) {
    throw unsupported(
      `Version ${version} of the mapping stored with an HBase table`,
      `Upgrade relata, or give "${LIST}".`,
    );
  }
  const specs = columns.map((column) => ({ ...column, type: parseType(column.type) }));
  return agreeing(createMapping(specs, encoding), options);
}
