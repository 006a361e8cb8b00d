import { createSession, type DataFrame, type Session, type SessionOptions } from 'relata';

/** Gives a function that makes UTC sessions, each closed after its test. */
export function sessions(): (conf?: SessionOptions['conf'], listeners?: SessionOptions) => Promise<Session> {
  const open: Session[] = [];
  afterEach(() => Promise.all(open.splice(0).map((session) => session.close())));
  return async (conf, listeners) => {
    open.push(await createSession({ ...listeners, conf: { 'spark.sql.session.timeZone': 'UTC', ...conf } }));
    return open.at(-1)!;
  };
}

/** Each row as its values in text, joined by commas. */
export async function lines(frame: DataFrame | Promise<DataFrame>): Promise<string[]> {
  return (await (await frame).collect()).map((row) => Object.values(row).map(String).join());
}

export async function planOf(session: Session, query: string): Promise<string> {
  return (await lines(session.sql(`explain ${query}`)))[0];
}
