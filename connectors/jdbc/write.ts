import {
  RelataError,
  sameType,
  throwIfCancelled,
  unsupported,
  type Batch,
  type PartitionWriter,
  type WriteJob,
  type WriteRequest,
  type WriteTask,
} from '../../sdk/index.js';
import type { JdbcColumn, JdbcTable } from './dialect.js';
import { keyedWriter } from './keyed-writer.js';
import type { Place } from './relation.js';
import { rowLoader } from './row-loader.js';
import { quoteTable } from './table-source.js';
import { Transaction } from './transaction.js';

const CLEAN_UP_MS = 30_000;

/** The table that a write goes to. `create` is the statement that makes it, if it is new. */
export interface Destination {
  readonly name: readonly string[];
  readonly keyColumns?: readonly string[];
  readonly create?: string;
}

/**
 * A write as one transaction on one connection, which the writers take in turns. So it is all or nothing, and other
 * connections, a read that feeds it among them, see the old rows until it commits.
 */
export class JdbcWrite implements WriteJob {
  private readonly table: string;
  private transaction: Transaction | undefined;
  private columns: readonly JdbcColumn[] = [];
  private isTransactional = false;
  private hasCreated = false;

  constructor(
    private readonly place: Place,
    private readonly destination: Destination,
    private readonly request: WriteRequest,
  ) {
    this.table = quoteTable(place.pool.dialect, destination.name);
    if (request.operation !== 'insert' && !destination.keyColumns) {
      const message = `The operation "${request.operation}" needs a key, and ${this.table} has no primary key. Name the columns in "keyColumns".`;
      throw new RelataError('MISSING_OPTION', message, { option: 'keyColumns' });
    }
  }

  async begin(): Promise<void> {
    const { place, destination, request, table } = this;
    const lease = await place.pool.take(request.signal);
    const { connection } = lease;
    this.transaction = new Transaction(lease, place.pool.dialect, place.options);
    if (destination.create) await lease.execute(destination.create);
    this.hasCreated = destination.create !== undefined;
    const found = await lease.wait(connection.describe(`select * from ${table} limit 0`, destination.name));
    this.columns = this.columnsIn(found);
    this.isTransactional = found.transactional === true;
    if (request.overwrite) await this.refuseUnsafeOverwrite();

    const { isolationLevel } = place.options;
    const isolation = isolationLevel === 'NONE' ? undefined : isolationLevel.replace('_', ' ');
    await lease.wait<unknown>(connection.begin?.(isolation, this.columns) ?? connection.execute('start transaction'));
    if (request.overwrite) await lease.execute(`delete from ${table}`);
  }

  async createWriter({ partition }: WriteTask): Promise<PartitionWriter> {
    const { destination, request, columns } = this;
    const { operation, jobId } = request;
    const transaction = this.transaction!;
    const key = destination.keyColumns!;
    // A bulk load stores what it can of a bad value, which only a rollback takes away again.
    const writer =
      operation === 'insert'
        ? await rowLoader(transaction, destination.name, columns, this.isTransactional)
        : await keyedWriter(transaction, { table: this.table, columns, key, operation, id: `${jobId}_${partition}` });
    const isUsed = ({ name }: JdbcColumn): boolean => operation !== 'delete' || key.includes(name);
    return {
      write: (batch) => (this.check(batch, isUsed), writer.write(batch)),
      commit: () => writer.commit(),
    };
  }

  async commit(): Promise<void> {
    throwIfCancelled(this.request.signal);
    await this.transaction!.commit();
  }

  async abort(): Promise<void> {
    this.transaction?.close();
    if (!this.hasCreated) return;
    await this.place.pool.use(AbortSignal.timeout(CLEAN_UP_MS), async (connection) => {
      // Another job may have found the table and filled it.
      const { rows } = await connection.execute(`select 1 from ${this.table} limit 1`);
      if (rows.length === 0) await connection.execute(`drop table ${this.table}`);
    });
  }

  private columnsIn({ columns }: JdbcTable): JdbcColumn[] {
    return this.request.schema.fields.map(({ name, type }) => {
      const column = columns.find((each) => each.name === name);
      const takesAny = this.hasCreated || (column?.anyDigits && type.kind === 'decimal');
      if (column && (takesAny || sameType(column.type, type))) return { ...column, type };
      const message = `Cannot write "${name}" as ${type}: ${this.table} has ${column ? `it as ${column.type}. Leave "customSchema" out of a write` : 'no column of just that name'}.`;
      throw new RelataError('SCHEMA_MISMATCH', message, { column: name });
    });
  }

  private async refuseUnsafeOverwrite(): Promise<void> {
    if (!this.isTransactional) {
      const advice = 'A failure would lose its rows. Empty it yourself and append, or make it a transactional table.';
      throw unsupported(`Overwrite of ${this.table}, where a write may not be undone,`, advice);
    }
    if (this.place.options.cascadeTruncate) return;
    const { lease } = this.transaction!;
    const others = await lease.wait(lease.connection.cascadesTo?.(this.destination.name) ?? Promise.resolve([]));
    if (others.length === 0) return;
    const message = `An overwrite of ${this.table} would also change ${others.join(', ')}, through foreign keys. Upsert instead, or set "cascadeTruncate".`;
    throw new RelataError('WRITE_FAILED', message, { option: 'cascadeTruncate' });
  }

  private check(batch: Batch, isUsed: (column: JdbcColumn) => boolean): void {
    const key = this.request.operation === 'insert' ? [] : this.destination.keyColumns!;
    this.columns.forEach((column, i) => {
      if (!isUsed(column)) return;
      const { name, type } = column;
      const values = batch.data.children[i];
      const problem = key.includes(name) && values.nullCount > 0 ? 'a key is NULL' : column.objection?.(values, type);
      if (problem === undefined) return;
      throw new RelataError('INVALID_VALUE', `Cannot write column "${name}" of ${this.table}: ${problem}.`, {
        column: name,
      });
    });
  }
}
