import { RelataError, unsupported } from '../../../sdk/index.js';
import type { Block, KuduColumn, KuduTable, ScanSpec, TableWriter, WriteSpec } from '../driver.js';
import { prune, type Partitioning } from './partitioning.js';
import { Router } from './router.js';
import { RpcError } from './rpc-error.js';
import { chooseSnapshot, Scanner } from './scanner.js';
import type { Tablets } from './tablets.js';
import { Writer } from './writer.js';

/** A scan token is `<tablet id>@<snapshot timestamp>`. It lives only as long as its query. */
export class RpcTable implements KuduTable {
  constructor(
    readonly name: string,
    readonly columns: readonly KuduColumn[],
    private readonly partitioning: Partitioning,
    private readonly tablets: Tablets,
  ) {}

  async planScan(spec: ScanSpec): Promise<string[]> {
    try {
      const wanted = prune(await this.tablets.list(), this.partitioning, spec.predicates);
      if (wanted.length === 0) return [];
      const snapshot = await chooseSnapshot(this.tablets, wanted[0].id, spec);
      return wanted.map(({ id }) => `${id}@${snapshot}`);
    } catch (error) {
      throw this.readError(error);
    }
  }

  async *scan(token: string, spec: ScanSpec): AsyncGenerator<Block> {
    const [id, snapshot] = token.split('@');
    const columns = spec.columns.map((name) => this.columns.find((column) => column.name === name)!);
    try {
      yield* new Scanner(this.tablets, id, BigInt(snapshot), columns, spec).blocks();
    } catch (error) {
      throw this.readError(error);
    }
  }

  async reportedRows(signal: AbortSignal): Promise<number | undefined> {
    const request = { table: { tableName: this.name } };
    try {
      const { liveRowCount } = await this.tablets.cluster.callMaster('GetTableStatistics', request, signal);
      return liveRowCount === undefined ? undefined : Number(liveRowCount);
    } catch (error) {
      throw this.readError(error);
    }
  }

  async openWriter(spec: WriteSpec): Promise<TableWriter> {
    const { hash, range } = this.partitioning;
    if (!hash) throw unsupported(`Writing to the Kudu table "${this.name}", whose ranges have their own hash schemas,`);
    const targets = await this.tablets.list();
    return new Writer(this.tablets, targets, new Router(targets, hash, range, spec.columns), this.columns, spec);
  }

  /** The driver has retried all that it was worth retrying, so the engine should not. */
  private readError(cause: unknown): unknown {
    if (!(cause instanceof RpcError)) return cause;
    const message = `Reading the Kudu table "${this.name}" failed (${cause.message}).`;
    return new RelataError('READ_FAILED', message, { table: this.name, cause });
  }
}
