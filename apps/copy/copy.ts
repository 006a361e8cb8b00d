import { col } from '../../engine-adapter/dataframe/functions.js';
import type { DataFrame, Session } from '../../index.js';
import { RelataError, unsupported } from '../../sdk/errors.js';
import { mergeOptions } from '../../sdk/options/parse-options.js';
import { fieldNamed, sameName } from '../../sdk/types/schema.js';
import { tablesToCopy } from './all-tables.js';
import { copyNewRows } from './incremental.js';
import { labelOf, quoted, read, withOptions, write, type Place } from './place.js';
import type { CopyRequest } from './request.js';

/** How a copy is stopped, and how it tells of what is no error. */
export interface CopyHost {
  readonly signal: AbortSignal;
  warn(message: string): void;
}

/** One table that has been copied. */
export interface Copied {
  readonly from: string;
  readonly to: string;
  /** The rows that the target acknowledged. */
  readonly rows: number;
}

/** Copies one table after another, and stops at the first that fails. */
export async function* copy(session: Session, request: CopyRequest, host: CopyHost): AsyncGenerator<Copied> {
  const { from, to, allTables } = request;
  if (!allTables) {
    const rows = await copyTable(session, request, host);
    return yield { from: 'query' in from ? 'the query' : labelOf(from), to: labelOf(to), rows };
  }
  const pairs = await tablesToCopy(session, from as Place, to, allTables.exclude, host);
  for (const [done, pair] of pairs.entries()) {
    const rows = await copyTable(session, { ...request, ...pair }, host).catch((error: unknown) => {
      host.warn(`Stopped at ${labelOf(pair.from)}, with ${done} of ${pairs.length} tables copied.`);
      throw error;
    });
    yield { from: labelOf(pair.from), to: labelOf(pair.to), rows };
  }
}

async function copyTable(session: Session, request: CopyRequest, host: CopyHost): Promise<number> {
  const { where, columns, upsert, key, mode, incremental } = request;
  const action = { signal: host.signal };
  const all = await source(session, request, host);
  const rows = where === undefined ? all : all.where(where);
  const schema = await rows.schema(action);
  const selected = columns?.map((name) => col(quoted([fieldNamed(schema, name).name])));
  const to = upsert ? withOptions(request.to, { operation: 'upsert' }) : request.to;
  const store = async (frame: DataFrame): Promise<number> => {
    const attempt = async (keyColumns: readonly string[] | undefined): Promise<number> =>
      (await write(selected ? frame.select(...selected) : frame, withKey(to, keyColumns), mode, action)).rows;
    try {
      return await attempt(key);
    } catch (error) {
      const own = key === undefined && lacksKey(error) ? await all.keyColumns(action) : [];
      if (own.length === 0 || !own.every((name) => columns?.some((each) => sameName(each, name)) ?? true)) throw error;
      return attempt(own).catch((second: RelataError) =>
        Promise.reject(second.code === 'UNKNOWN_OPTION' ? error : second),
      );
    }
  };
  return incremental ? copyNewRows(session, request, rows, store, host) : store(rows);
}

function withKey(place: Place, key: readonly string[] | undefined): Place {
  if (key?.some((name) => name.includes(','))) throw unsupported('A key column with a comma in its name');
  return key ? withOptions(place, { keyColumns: key.join() }) : place;
}

/** How a target says, before it takes a row, that it cannot be made or upserted without a key. */
function lacksKey(error: unknown): boolean {
  if (!(error instanceof RelataError)) return false;
  const { code, location } = error;
  return code === 'TABLE_OR_VIEW_NOT_FOUND' || (code === 'MISSING_OPTION' && location.option === 'keyColumns');
}

async function source(session: Session, { from, splitBy }: CopyRequest, { signal }: CopyHost): Promise<DataFrame> {
  if ('query' in from) return session.sql(from.query, undefined, { signal });
  if (splitBy === undefined) return read(session, from);
  const slots = ['instances', 'cores'].map((key) => Number(session.conf.get(`spark.executor.${key}`)));
  const options = mergeOptions({ numPartitions: String(slots[0] * slots[1]) }, from.options, {
    partitionColumn: splitBy,
  });
  try {
    const frame = read(session, { ...from, options });
    await frame.schema({ signal });
    return frame;
  } catch (error) {
    const option = error instanceof RelataError && error.code === 'UNKNOWN_OPTION' && error.location.option;
    if (option !== 'partitionColumn' && option !== 'numPartitions') throw error;
    throw unsupported(`--split-by for ${labelOf(from)}`, 'Leave it out: this source divides its own reads.');
  }
}
