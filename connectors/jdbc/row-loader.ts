import { setImmediate as nextTurn } from 'node:timers/promises';
import { columnReader, RelataError, type Batch, type PartitionWriter } from '../../sdk/index.js';
import { noSuchValue } from './client/value-errors.js';
import type { BulkLoader, JdbcColumn } from './dialect.js';
import { quoteTable } from './table-source.js';
import type { Transaction } from './transaction.js';

const BULK_BYTES = 4 << 20;
/** The server is fed only between slices, so a long one would leave it idle. */
const SLICE_ROWS = 4096;
const INSERT_CHARACTERS = 512 << 10;

/** Sends one statement while the next is being encoded, and holds the server to the number of rows. */
class Sender {
  private sending: Promise<void> | undefined;
  private stored = 0;

  constructor(
    private readonly transaction: Transaction,
    private readonly table: string,
  ) {}

  async send(rows: number, store: () => Promise<number>): Promise<void> {
    const earlier = this.sending;
    this.sending = this.transaction.inTurn(async (lease) => {
      const count = await lease.wait(store());
      if (count !== rows) {
        const message = `The server stored ${count} of ${rows} rows sent to ${this.table}. A trigger or rule may have dropped the others.`;
        throw new RelataError('WRITE_FAILED', message);
      }
      this.stored += count;
    });
    await earlier;
  }

  async finish(): Promise<{ rows: number }> {
    await this.sending;
    return { rows: this.stored };
  }
}

function inBulk(sender: Sender, loader: BulkLoader): PartitionWriter {
  let held = { chunks: [] as Uint8Array[], rows: 0, bytes: 0 };
  const flush = (): Promise<void> => {
    const { chunks, rows } = held;
    held = { chunks: [], rows: 0, bytes: 0 };
    return sender.send(rows, () => loader.send(chunks));
  };
  return {
    async write(batch) {
      for (let start = 0; start < batch.numRows; start += SLICE_ROWS) {
        const slice =
          batch.numRows > SLICE_ROWS ? batch.slice(start, Math.min(batch.numRows, start + SLICE_ROWS)) : batch;
        const chunk = loader.encode(slice);
        held.chunks.push(chunk);
        held.rows += slice.numRows;
        held.bytes += chunk.length;
        await (held.bytes >= BULK_BYTES ? flush() : nextTurn());
      }
    },
    async commit() {
      if (held.rows > 0) await flush();
      return sender.finish();
    },
  };
}

function byInsert(
  sender: Sender,
  transaction: Transaction,
  table: string,
  columns: readonly JdbcColumn[],
): PartitionWriter {
  const { dialect, options, lease } = transaction;
  const start = `insert into ${table} (${columns.map(({ name }) => dialect.quote(name)).join(', ')}) values `;
  let [tuples, length] = [[] as string[], 0];
  const flush = (): Promise<void> => {
    const [sql, rows] = [start + tuples.join(','), tuples.length];
    [tuples, length] = [[], 0];
    return sender.send(rows, async () => (await lease.connection.execute(sql)).count);
  };
  const literalsOf = (batch: Batch): ((row: number) => string)[] =>
    columns.map((column, i) => {
      const read = columnReader(batch.data.children[i], column.type);
      return (row) => {
        const value = read(row);
        return value === null ? 'null' : (dialect.literal(value, column.type) ?? noSuchValue(column, value));
      };
    });
  return {
    async write(batch) {
      const literals = literalsOf(batch);
      for (let row = 0; row < batch.numRows; row++) {
        const tuple = `(${literals.map((literal) => literal(row)).join(',')})`;
        length += tuple.length;
        if (tuples.push(tuple) >= options.batchsize || length >= INSERT_CHARACTERS) await flush();
      }
    },
    async commit() {
      if (tuples.length > 0) await flush();
      return sender.finish();
    },
  };
}

/** Adds batches to a table, by the server's bulk path where that is allowed and on. */
export async function rowLoader(
  transaction: Transaction,
  name: readonly string[],
  columns: readonly JdbcColumn[],
  allowsBulk: boolean,
): Promise<PartitionWriter> {
  const table = quoteTable(transaction.dialect, name);
  const sender = new Sender(transaction, table);
  const loader =
    allowsBulk && transaction.options.bulkLoad
      ? await transaction.inTurn((lease) => lease.wait(Promise.resolve(lease.connection.bulkLoader?.(name, columns))))
      : undefined;
  return loader ? inBulk(sender, loader) : byInsert(sender, transaction, table, columns);
}
