import { messageOf, RelataError, throwIfCancelled } from '../../sdk/index.js';
import { Commands, encodeCommand } from './client/commands.js';
import type { Deployment } from './client/deployment.js';
import { allKeys, type KeySearch } from './client/key-scan.js';
import { KeySet } from './client/key-set.js';
import { runPipeline } from './client/pipeline.js';
import { TAG_BYTES } from './client/slots.js';
import { EXEC, MULTI } from './row-encoder.js';
import type { Table } from './table.js';

const UNLINK = encodeCommand(['UNLINK'], 1);
const RENAME = encodeCommand(['RENAME'], 2);

/** The start of the keys under which a job keeps its rows until it commits. */
export function stageOf(jobId: string): string {
  return `_relata:stage:${jobId}:`;
}

export async function deleteKeys(deployment: Deployment, search: KeySearch): Promise<void> {
  for await (const { bytes, starts, ends } of allKeys(deployment, search)) {
    const commands = new Commands();
    starts.forEach((start, i) => commands.encoded(UNLINK, 1).keyWord(bytes, start, ends[i]).endUnit());
    (await runPipeline(deployment, commands)).check('WRITE_FAILED');
  }
}

/** Moves each staged row to its own key, and then deletes the other rows. Once begun, it is not cancelled. */
export async function publish(table: Table, stage: string, signal: AbortSignal): Promise<void> {
  const { deployment, space, model, options } = table;
  const { ttl, 'scan.count': count } = options;
  const published = new KeySet();
  throwIfCancelled(signal);
  try {
    for await (const { bytes, starts, ends } of allKeys(deployment, { pattern: `${stage}*`, count })) {
      const commands = new Commands();
      starts.forEach((start, i) => {
        const own = start + stage.length + TAG_BYTES;
        published.add(bytes, own, ends[i]);
        if (ttl > 0) commands.encoded(MULTI, 1);
        commands.encoded(RENAME, 1).slice(bytes, start, ends[i]).keyWord(bytes, own, ends[i]);
        if (ttl > 0) commands.command('EXPIRE', bytes.subarray(own, ends[i]), ttl).encoded(EXEC, 1);
        commands.endUnit();
      });
      (await runPipeline(deployment, commands)).check('WRITE_FAILED');
    }
    await deleteKeys(deployment, { pattern: space.pattern, type: model, count, seen: published });
  } catch (cause) {
    const message = `The overwrite of the Redis table "${space.table}" failed while it put its rows in place, so the table may hold both old and new rows. Run it again. ${messageOf(cause)}`;
    throw new RelataError('WRITE_FAILED', message, { table: space.table, cause });
  }
}
