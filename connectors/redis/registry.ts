import { messageOf, RelataError, schemaToString, toSchema, z } from '../../sdk/index.js';
import type { Deployment } from './client/deployment.js';
import { allKeys, escapeGlob } from './client/key-scan.js';
import { callOnKey } from './client/pipeline.js';
import { define, type Definition } from './definition.js';

/** A hash from each table's name to its schema record. One key, so that tables are listed without a scan. */
const REGISTRY = Buffer.from('_relata:tables');
const VERSION = 1;
const versioned = z.object({ version: z.number().int().min(1) });
const record = z.object({ model: z.enum(['hash', 'string']), schema: z.string(), keyColumn: z.string().nullable() });

export async function recordedTables(deployment: Deployment): Promise<string[]> {
  return ((await callOnKey(deployment, 'HKEYS', REGISTRY)) as string[]).sort();
}

export async function readRecord(deployment: Deployment, table: string): Promise<Definition | undefined> {
  const text = await callOnKey(deployment, 'HGET', REGISTRY, table);
  return text === null ? undefined : parseRecord(table, String(text));
}

function parseRecord(table: string, text: string): Definition {
  const subject = `The schema record of the Redis table "${table}", in the hash ${REGISTRY},`;
  let version: number;
  try {
    const json: unknown = JSON.parse(text);
    ({ version } = versioned.parse(json));
    if (version === VERSION) {
      const { model, schema, keyColumn } = record.parse(json);
      return define(model, toSchema(schema), keyColumn ?? undefined);
    }
  } catch (cause) {
    const reason = cause instanceof z.ZodError ? z.prettifyError(cause) : messageOf(cause);
    throw new RelataError('READ_FAILED', `${subject} is damaged: ${reason}`, { table, cause });
  }
  const message = `${subject} has version ${version}, and this relata reads version ${VERSION}. Upgrade relata.`;
  throw new RelataError('UNSUPPORTED_FEATURE', message, { table });
}

/** False if the table has a record already. */
export async function addRecord(deployment: Deployment, table: string, definition: Definition): Promise<boolean> {
  const { model, key } = definition;
  const json = { version: VERSION, model, schema: schemaToString(definition), keyColumn: key?.name ?? null };
  if ((await callOnKey(deployment, 'HSETNX', REGISTRY, table, JSON.stringify(json))) === 0) return false;
  // Asked again now that the name is taken, in case another job has made such a table since.
  await refuseNested(deployment, table).catch(async (error: unknown) => {
    await removeRecord(deployment, table);
    throw error;
  });
  return true;
}

export async function removeRecord(deployment: Deployment, table: string): Promise<void> {
  await callOnKey(deployment, 'HDEL', REGISTRY, table);
}

/** The key `a:b:1` would be a row of both `a` and `a:b`. */
function refuseOverlap(table: string, others: readonly string[]): void {
  const other = others.find((name) => name.startsWith(`${table}:`) || table.startsWith(`${name}:`));
  if (other === undefined) return;
  const message = `The Redis tables "${table}" and "${other}" would share keys. Choose another name, or read with "keys.pattern".`;
  throw new RelataError('INVALID_OPTION', message, { table, option: 'table' });
}

export async function refuseNested(deployment: Deployment, table: string): Promise<void> {
  refuseOverlap(table, await recordedTables(deployment));
}

/** The same for spark-redis's tables, which only a scan finds. */
export async function refuseNestedInSpark(deployment: Deployment, table: string, signal: AbortSignal): Promise<void> {
  const pattern = `_spark:${escapeGlob(table.split(':')[0])}*:schema`;
  for await (const { bytes, starts, ends } of allKeys(deployment, { pattern, count: 10_000, signal })) {
    const name = (start: number, i: number): string =>
      bytes.toString('utf8', start + '_spark:'.length, ends[i] - ':schema'.length);
    refuseOverlap(table, starts.map(name));
  }
}
