import { join } from 'node:path';
import { copy } from '../../../apps/copy/copy.js';
import { toRequest, type CopyFlags } from '../../../apps/copy/request.js';
import { lines, sessions } from '../../support/sessions.js';
import { folderWith } from '../cli/relata.js';

const newSession = sessions();

/** A session with the memory catalog `m`, and `copy`, which gives the rows that each table's target acknowledged. */
export async function copier(conf = {}) {
  const session = await newSession({ 'relata.catalog.m': 'memory', ...conf });
  const folder = folderWith();
  const warnings: string[] = [];
  const host = { signal: new AbortController().signal, warn: (message) => warnings.push(message) };
  return {
    session,
    folder,
    warnings,
    state: join(folder, 'state.json'),
    run: (text, params?) => lines(session.sql(text, params)),
    async copy(flags: CopyFlags) {
      const rows = [];
      for await (const copied of copy(session, toRequest(flags), host)) rows.push(copied.rows);
      return rows;
    },
  };
}
