import type { Batch } from '../../sdk/batches/column.js';
import { resuming } from '../../sdk/host/resume.js';
import type { Part } from '../../sdk/host/tasks.js';
import type { FileSet, ScanRequest } from '../../sdk/relation.js';
import type { Schema } from '../../sdk/types/data-type.js';
import { fieldNamed } from '../../sdk/types/schema.js';
import type { Json } from '../../sdk/values/value.js';
import type { Scan } from '../plan/operator.js';
import type { ScanReport } from '../planner/explain.js';
import type { Run } from './engine.js';

/** One scan of one run: its request, its partitions, and what they gave. */
export class ScanReader {
  /** The columns of the parts' batches. */
  readonly schema: Schema;
  private readonly request: ScanRequest;
  private partitions: Promise<readonly Json[]> | undefined;
  private fileSet: Promise<FileSet | undefined> | undefined;
  private readonly measured = { rows: 0, bytes: 0, milliseconds: 0 };

  constructor(
    private readonly scan: Scan,
    private readonly run: Run,
  ) {
    const { source, columns, pushed, limit } = scan;
    this.schema = { fields: columns.map((column) => fieldNamed(source.schema, column.name)) };
    this.request = source.request(run.pushdown ? this.schema : source.schema, pushed, limit, run.signal);
  }

  /** The files that the engine may read in place of the parts. */
  files(): Promise<FileSet | undefined> {
    return (this.fileSet ??= this.run.pushdown ? this.scan.source.files(this.request) : Promise.resolve(undefined));
  }

  async parts(): Promise<Part[]> {
    const partitions = await this.listPartitions();
    this.run.progress.add({ partitions: partitions.length });
    return partitions.map((partition) => (signal, resume) => {
      const read = (): AsyncIterable<Batch> => this.read(partition, signal);
      return resume ? resuming(read, this.schema, { attempts: this.run.policy.attempts, signal }) : read();
    });
  }

  async report(hasRun: boolean): Promise<ScanReport> {
    const { columns, limit } = this.request;
    const partitions = (await this.listPartitions()).length;
    if (hasRun) return { columns, limit, partitions, measured: this.measured };
    return { columns, limit, partitions, files: (await this.files())?.paths.length };
  }

  private listPartitions(): Promise<readonly Json[]> {
    return (this.partitions ??= this.scan.source.partitions(this.request));
  }

  private async *read(partition: Json, signal: AbortSignal): AsyncGenerator<Batch> {
    const { scan, run, measured } = this;
    let asked = performance.now();
    for await (const batch of scan.source.read({ ...this.request, partition, signal }, this.schema, scan.limit)) {
      measured.milliseconds += performance.now() - asked;
      measured.rows += batch.numRows;
      measured.bytes += batch.data.byteLength;
      run.progress.add({ rows: batch.numRows });
      yield batch;
      asked = performance.now();
    }
    measured.milliseconds += performance.now() - asked;
    run.progress.add({ partitionsDone: 1 });
  }
}
