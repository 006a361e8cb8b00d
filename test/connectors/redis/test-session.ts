import { randomUUID } from 'node:crypto';
import { fileURLToPath } from 'node:url';
import { createSession } from 'relata';

export const ROOT = fileURLToPath(new URL('../../..', import.meta.url));
export const SLOW_MS = 120_000;

export const newName = () => `t${randomUUID().slice(0, 8)}`;
export const range = (count) => Array.from({ length: count }, (_, i) => i);
export const byId = (rows) => rows.toSorted((a, b) => (a.id < b.id ? -1 : Number(a.id > b.id)));

export function failureOf(work) {
  return work.then(
    () => Promise.reject(new Error('It succeeded, but should have failed.')),
    (error) => error,
  );
}

/** A session for the tests of one `describe`. `connection` gives the options that every call starts from. */
export function useSession(connection) {
  const redis = {
    session: undefined,
    options: (options) => ({ timeout: 30_000, ...connection(), ...options }),
    frame(options, schema?) {
      const reader = redis.session.read.format('redis').options(redis.options(options));
      return (schema ? reader.schema(schema) : reader).load();
    },
    read: async (options, schema?) => byId(await redis.frame(options, schema).collect()),
    query: async (text, params?) => (await redis.session.sql(text, params)).collect(),
    save: async (frame, options, mode = 'append') =>
      (await frame).write.format('redis').options(redis.options(options)).mode(mode).save(),
    write: (options, schema, rows, mode?) => redis.save(redis.session.createDataFrame(rows, schema), options, mode),
    /** A new table of the rows (id, n), for ids from 0. */
    async numbers(count, options = {}) {
      const table = { table: newName(), 'key.column': 'id', ...options };
      await redis.save(redis.session.sql(`select int(id) id, int(id) n from range(${count})`), table);
      return table;
    },
  };
  beforeAll(async () => {
    redis.session = await createSession({ conf: { 'spark.sql.session.timeZone': 'Asia/Tokyo' } });
  }, SLOW_MS);
  afterAll(() => redis.session?.close());
  return redis;
}
