import assert from 'node:assert/strict';
import { join } from 'node:path';
import { startKudu } from '../harness/kudu.js';
import { inTurns, relata, ROOT, seconds, timed } from '../harness/measure.js';
import { ordersFile } from '../harness/orders.js';
import { duckdb } from '../harness/peers.js';

const quoted = (path) => `'${path.replaceAll("'", "''")}'`;

export async function run(cleanUp) {
  const kudu = await startKudu(cleanUp, { forReads: true });
  await kudu.loadOrders('orders');
  const env = { KUDU_MASTER: kudu.details.address };
  await relata(['run', 'examples/kudu-setup.ts'], env);
  const { ours } = await inTurns(4, { ours: () => timed(() => relata(['run', 'examples/kudu-totals.ts'], env)) });

  const totals = (await kudu.read('totals').collect()).map((row) => Object.values(row).map(String));
  const expected = await duckdb(`
    select team, count(*), sum(o_totalprice)
    from ${quoted(await ordersFile(1))} join ${quoted(join(ROOT, 'examples/data/priorities.csv'))} using (o_orderpriority)
    where o_orderdate >= date '1997-01-01' group by team`);
  assert.equal(expected.length, 3);
  assert.deepEqual(totals.sort(), expected.sort());
  return [
    {
      work: "examples/kudu-totals.ts on 1.5 million orders, whole process; its totals equal DuckDB's",
      ours: seconds(ours.warm),
    },
  ];
}
