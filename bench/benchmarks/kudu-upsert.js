import assert from 'node:assert/strict';
import { startKudu, startKuduSpark } from '../harness/kudu.js';
import { inTurns, timed, warmAndCold } from '../harness/measure.js';
import { checksum, ordersFile } from '../harness/orders.js';

export async function run(cleanUp) {
  const kudu = await startKudu(cleanUp);
  const spark = await startKuduSpark(cleanUp);
  const path = await ordersFile(1);
  const file = { format: 'parquet', options: { path } };
  const table = { format: 'kudu', options: kudu.options('orders') };
  const writers = {
    ours: () => timed(() => kudu.upsert('orders', path)),
    theirs: () => spark({ read: file, write: table }),
  };
  const intoEmptyTable = (write) => () => kudu.createOrders('orders').then(write);
  const { ours, theirs } = await inTurns(4, {
    ours: intoEmptyTable(writers.ours),
    theirs: intoEmptyTable(writers.theirs),
  });

  // Each side reads what the other wrote.
  const expected = await spark({ read: file });
  assert.equal(await checksum(kudu.read('orders').batches()), expected);
  await intoEmptyTable(writers.ours)();
  assert.equal(await spark({ read: table }), expected);
  return [
    {
      work: 'Upsert 1.5 million orders from Parquet',
      ours: warmAndCold(ours),
      peer: `kudu-spark ${warmAndCold(theirs)}`,
      target: 'no slower than kudu-spark',
      met: ours.warm <= theirs.warm,
    },
  ];
}
