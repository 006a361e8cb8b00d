import assert from 'node:assert/strict';
import { SCALE, startHBase } from '../harness/hbase.js';
import { inTurns, timed, warmAndCold } from '../harness/measure.js';
import { checksum, ORDERS_PER_SCALE } from '../harness/orders.js';

const row = (work, peer, { ours, theirs }) => ({
  work,
  ours: warmAndCold(ours),
  peer: `${peer} ${warmAndCold(theirs)}`,
  target: `no slower than the warm ${peer}`,
  met: ours.warm <= theirs.warm,
});

export async function run(cleanUp) {
  const hbase = await startHBase(cleanUp);
  const java = hbase.java();
  const file = await hbase.textFile();
  let ourTable, theirTable, read;

  const puts = await inTurns(4, {
    theirs: async () => Number(await java.ask('load', (theirTable = await hbase.newTable()), file)),
    async ours() {
      ourTable = await hbase.newTable();
      return timed(() => hbase.put(ourTable));
    },
  });
  const scans = await inTurns(6, {
    theirs: async () => Number((await java.ask('scan', theirTable))[0]),
    ours: () => timed(async () => (read = await hbase.read(theirTable).toArrow())),
  });

  // Each side reads what the other wrote.
  assert.equal(await checksum(read.batches), await checksum(hbase.orders.batches()));
  const [, ...counts] = await java.ask('scan', ourTable);
  assert.deepEqual(counts, (await java.ask('scan', theirTable)).slice(1));
  assert.equal(Number(counts[0]), ORDERS_PER_SCALE * SCALE);
  return [
    row('Read 300,000 orders, stored as text, into Arrow', 'Java client', scans),
    row('Put 300,000 orders as text', 'BufferedMutator', puts),
  ];
}
