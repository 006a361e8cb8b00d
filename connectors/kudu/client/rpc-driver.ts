import { RelataError, retry } from '../../../sdk/index.js';
import type { Block, KuduDriver, KuduTable, TableSpec } from '../driver.js';
import { Cluster, type Timeouts } from './cluster.js';
import type { Message } from './codec.js';
import { RowBuffer, type RowType } from './row-buffer.js';
import { isFailure, RpcError } from './rpc-error.js';
import { RpcTable } from './rpc-table.js';
import { fromTableSchema, toColumnSchema } from './schema.js';
import { Tablets } from './tablets.js';

/** The driver that speaks Kudu's RPC protocol from TypeScript. It connects on first use. */
export class RpcDriver implements KuduDriver {
  private readonly cluster: Cluster;

  /** Each master is `host:port`. */
  constructor(masters: readonly string[], timeouts?: Partial<Timeouts>) {
    this.cluster = new Cluster(masters, timeouts);
  }

  async openTable(name: string, signal?: AbortSignal): Promise<KuduTable | undefined> {
    const asked = this.cluster.callMaster('GetTableSchema', { table: { tableName: name } }, signal);
    const reply = await answered(`open the table "${name}"`, asked, 'TABLE_NOT_FOUND');
    if (!reply) return undefined;
    const { columns, partitioning } = fromTableSchema(reply);
    return new RpcTable(name, columns, partitioning, new Tablets(this.cluster, name, reply.tableId!));
  }

  async listTables(signal?: AbortSignal): Promise<string[]> {
    const reply = await answered('list its tables', this.cluster.callMaster('ListTables', {}, signal));
    return reply?.tables?.map(({ name }) => name!) ?? [];
  }

  async createTable(spec: TableSpec): Promise<boolean> {
    const { cluster } = this;
    const doing = `create the table "${spec.name}"`;
    const reply = await answered(
      doing,
      cluster.callMaster('CreateTable', toCreateRequest(spec)),
      'TABLE_ALREADY_PRESENT',
    );
    if (!reply) return false;
    const retryable = (error: unknown): boolean => isFailure(error, 'busy');
    const running = retry({ timeoutMs: cluster.timeouts.retryMs, retryable }, async () => {
      const { done } = await cluster.callMaster('IsCreateTableDone', { table: { tableId: reply.tableId } });
      if (!done) throw new RpcError('busy', 'it exists, but its tablets have not started');
    });
    await answered(doing, running);
    return true;
  }

  async deleteTable(name: string): Promise<boolean> {
    const asked = this.cluster.callMaster('DeleteTable', { table: { tableName: name } });
    return (await answered(`drop the table "${name}"`, asked, 'TABLE_NOT_FOUND')) !== undefined;
  }

  close(): void {
    this.cluster.close();
  }
}

/** The master's reply, or `undefined` if it failed with the `expected` code. */
async function answered<T>(doing: string, reply: Promise<T>, expected?: string): Promise<T | undefined> {
  try {
    return await reply;
  } catch (cause) {
    if (!(cause instanceof RpcError)) throw cause;
    if (expected && cause.code === expected) return undefined;
    const code = cause.kind === 'refused' ? 'INVALID_ARGUMENT' : 'CONNECTION_FAILED';
    throw new RelataError(code, `Kudu could not ${doing}: ${cause.message}`, { cause });
  }
}

function toCreateRequest({
  name,
  columns,
  hash,
  rangeColumns,
  ranges,
  replicas,
}: TableSpec): Message<'CreateTableRequestPB'> {
  const positions = columns.flatMap((column, position) => (rangeColumns.includes(column.name) ? [position] : []));
  const bounds = new RowBuffer(columns);
  const addBound = (type: RowType, bound: Block | undefined): void =>
    bounds.append(type, bound ? positions : [], bound ?? { rows: 1, columns: [] }, Int32Array.of(0));
  for (const { lower, upper } of ranges) {
    addBound('RANGE_LOWER_BOUND', lower);
    addBound('RANGE_UPPER_BOUND', upper);
  }
  const identify = (names: readonly string[]): Message<'ColumnIdentifierPB'>[] => names.map((name) => ({ name }));
  return {
    name,
    schema: { columns: columns.map(toColumnSchema) },
    numReplicas: replicas,
    splitRowsRangeBounds: bounds.toMessage(),
    partitionSchema: {
      hashSchema: hash.map(({ columns, buckets, seed }) => ({ columns: identify(columns), numBuckets: buckets, seed })),
      rangeSchema: { columns: identify(rangeColumns) },
    },
  };
}
