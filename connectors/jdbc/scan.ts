import { createBatch, type Batch, type ScanRequest } from '../../sdk/index.js';
import type { Pushdown } from './pushdown.js';
import type { Place } from './relation.js';

/** Streams the rows that pass `partition`, a condition in SQL, on a connection of their own. */
export async function* scan(
  { pool, source }: Place,
  pushdown: Pushdown,
  request: ScanRequest,
  partition: string | null,
): AsyncGenerator<Batch> {
  const { schema } = request;
  const customs = schema.fields.map(({ name }) => pushdown.column(name)?.custom);
  const fetched = { fields: schema.fields.map((field, i) => ({ ...field, type: customs[i]?.fetched ?? field.type })) };
  const query = source.select(pushdown.selection(request)) + pushdown.clauses(request, partition);
  const lease = await pool.take(request.signal);
  let isComplete = false;
  try {
    const batches = lease.connection.scan(query, fetched)[Symbol.asyncIterator]();
    for (let next; !(next = await lease.wait(batches.next())).done;) {
      const { data, numRows } = next.value;
      yield createBatch(
        schema,
        data.children.map((values, i) => customs[i]?.convert(values) ?? values),
        numRows,
      );
    }
    isComplete = true;
  } finally {
    if (isComplete) pool.giveBack(lease);
    else lease.connection.close();
  }
}
