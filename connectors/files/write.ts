import { open, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import {
  createBatch,
  createColumnBuilder,
  RelataError,
  unsupported,
  type Batch,
  type PartitionWriter,
  type Schema,
  type TaskResult,
  type WriteJob,
  type WriteRequest,
} from '../../sdk/index.js';
import type { FileFormat, FileOutput, FileTable, PartFile } from './file-format.js';
import type { FileOptions } from './options.js';
import { pathsOf, statIfAny, WILDCARD } from './paths.js';
import { appending, creating, replacing, type Staging } from './staging.js';
import { partName } from './write-names.js';

/** The one path that a write goes to. */
export function targetOf(format: string, options: FileOptions): string {
  const paths = pathsOf(format, options);
  if (paths.length > 1) throw unsupported('Writing to several paths', 'Name one folder.');
  return paths[0];
}

/** Plans a folder of part files. A writer's message lists its files. `isNew` says that the path was found free. */
export async function planFileWrite<Options extends FileOptions>(
  format: FileFormat<Options>,
  table: FileTable<Options>,
  request: WriteRequest,
  isNew: boolean,
): Promise<WriteJob<string[]>> {
  const { options, context, schema } = table;
  const { jobId, signal } = request;
  const target = targetOf(format.name, options);
  if (options.pathGlobFilter !== undefined)
    throw unsupported('Writing with the option "pathGlobFilter"', 'Leave it out.');
  const output = await format.output(table);
  const existing = isNew ? undefined : await statIfAny(target);
  let staging: Staging;
  let hasFiles = false;
  if (!existing) {
    if (!isNew && WILDCARD.test(target)) throw unsupported(`Writing to a glob (${target})`, 'Name one folder.');
    staging = creating(target, jobId);
  } else if (!existing.isDirectory() && !(existing.isFile() && request.overwrite)) {
    const message = `${target} is not a folder, so part files cannot be added to it. Write to a folder.`;
    throw new RelataError('WRITE_FAILED', message, { file: target });
  } else if (request.overwrite) {
    staging = await replacing(target, jobId, (message) => context.warn(message));
  } else {
    const files = await table.list();
    await output.checkAppend?.(files, signal);
    hasFiles = files.length > 0;
    staging = appending(target, jobId);
  }

  const limit = options.maxRecordsPerFile ?? Number(context.setting('spark.sql.files.maxRecordsPerFile'));
  const plan: PartPlan = {
    output,
    jobId,
    folder: staging.folder,
    maxRows: limit >= 1 ? Math.floor(limit) : Infinity,
    complete: (batch) => withAllColumns(batch, request.schema, schema),
  };
  return {
    repeatable: true,
    begin: () => staging.begin(),
    createWriter: (task) => new PartWriter(plan, task.partition, task.signal),
    async commit(messages) {
      const names = messages.flat();
      if (names.length === 0 && !hasFiles) names.push(...(await new PartWriter(plan, 0, signal).commitEmpty()));
      const staged = new Set(await readdir(staging.folder));
      const lost = names.find((name) => !staged.has(name));
      if (lost) throw new RelataError('WRITE_FAILED', `${lost} vanished from ${staging.folder} before the commit.`);
      await staging.commit(names);
    },
    abort: () => staging.abort(),
  };
}

/** Columns that an `insert into` leaves out are NULL. */
function withAllColumns(batch: Batch, given: Schema, schema: Schema): Batch {
  if (given.fields.length === schema.fields.length) return batch;
  const columns = schema.fields.map(({ name, type }) => {
    const position = given.fields.findIndex((field) => field.name === name);
    if (position >= 0) return batch.data.children[position];
    const nulls = createColumnBuilder(type);
    while (nulls.length < batch.numRows) nulls.append(null);
    return nulls.finish();
  });
  return createBatch(schema, columns, batch.numRows);
}

interface PartPlan {
  readonly output: FileOutput;
  readonly jobId: string;
  readonly folder: string;
  readonly maxRows: number;
  complete(batch: Batch): Batch;
}

/** Writes one partition as a run of files. */
class PartWriter implements PartitionWriter<string[]> {
  private readonly names: string[] = [];
  private file: PartFile | undefined;
  private rows = 0;
  private room = 0;

  constructor(
    private readonly plan: PartPlan,
    private readonly partition: number,
    private readonly signal: AbortSignal,
  ) {}

  async write(given: Batch): Promise<void> {
    const batch = this.plan.complete(given);
    for (let start = 0; start < batch.numRows;) {
      const file = this.file ?? (await this.startFile());
      const count = Math.min(this.room, batch.numRows - start);
      await file.write(count === batch.numRows ? batch : batch.slice(start, start + count));
      start += count;
      this.rows += count;
      this.room -= count;
      if (this.room === 0 || file.isFull) await this.endFile();
    }
  }

  async commit(): Promise<TaskResult<string[]>> {
    await this.endFile();
    return { rows: this.rows, message: this.names };
  }

  /** Writes a file with no rows, which still tells a reader the columns. */
  async commitEmpty(): Promise<string[]> {
    await this.startFile();
    await this.endFile();
    return this.names;
  }

  async abort(): Promise<void> {
    await this.file?.abort();
    for (const name of this.names) await rm(join(this.plan.folder, name), { force: true });
  }

  private async startFile(): Promise<PartFile> {
    const { output, jobId, folder, maxRows } = this.plan;
    const name = partName(this.partition, jobId, this.names.length, output.extension);
    this.names.push(name);
    this.room = maxRows;
    return (this.file = await output.create(join(folder, name), this.signal));
  }

  private async endFile(): Promise<void> {
    if (!this.file) return;
    await this.file.close();
    this.file = undefined;
    // Otherwise a power cut could keep the commit's rename and lose the rows.
    const handle = await open(join(this.plan.folder, this.names.at(-1)!), 'r+');
    await handle.sync().finally(() => handle.close());
  }
}
