import assert from 'node:assert/strict';
import { availableParallelism } from 'node:os';
import { kuduTool } from '../../test/services/servers/kudu.js';
import { startKudu, startKuduSpark } from '../harness/kudu.js';
import { inTurns, seconds, timed, warmAndCold } from '../harness/measure.js';
import { checksum, ORDERS_PER_SCALE, ordersFile } from '../harness/orders.js';

export async function run(cleanUp) {
  const kudu = await startKudu(cleanUp, { forReads: true });
  await kudu.loadOrders('orders');
  const spark = await startKuduSpark(cleanUp);
  const read = { format: 'kudu', options: kudu.options('orders') };

  let table;
  const { ours, theirs, tool } = await inTurns(8, {
    ours: () => timed(async () => (table = await kudu.read('orders').toArrow())),
    theirs: () => spark({ read, write: { format: 'noop', options: {} } }),
    async tool() {
      const threads = `--num_threads=${availableParallelism()}`;
      const report = await kuduTool(kudu.details, 'perf', 'table_scan', kudu.details.address, 'orders', threads);
      const [, rows, time] = /Total count (\d+) cost ([\d.]+) seconds/.exec(report);
      assert.equal(Number(rows), ORDERS_PER_SCALE);
      return Number(time);
    },
  });

  const expected = await spark({ read: { format: 'parquet', options: { path: await ordersFile(1) } } });
  assert.equal(await checksum(table.batches), expected);
  assert.equal(await spark({ read }), expected);
  return [
    {
      work: 'Read 1.5 million orders into Arrow',
      ours: warmAndCold(ours),
      peer: `kudu-spark ${warmAndCold(theirs)}; \`kudu perf table_scan\` ${seconds(tool.warm)}`,
      target: 'no slower than warm kudu-spark',
      met: ours.warm <= theirs.warm,
    },
  ];
}
