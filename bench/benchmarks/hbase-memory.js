import assert from 'node:assert/strict';
import { SCALE, startHBase } from '../harness/hbase.js';
import { node } from '../harness/measure.js';
import { ORDERS_PER_SCALE, ordersFile } from '../harness/orders.js';

export async function run(cleanUp) {
  const hbase = await startHBase(cleanUp);
  async function peakAt(scale) {
    const options = JSON.stringify(hbase.options(await hbase.newTable()));
    const { rows, mebibytes } = JSON.parse(
      await node(['bench/programs/hbase-round-trip.js', await ordersFile(scale), options]),
    );
    assert.equal(rows, ORDERS_PER_SCALE * scale);
    return mebibytes;
  }
  const [small, large] = [await peakAt(SCALE), await peakAt(1)];
  return [
    {
      work: 'Peak memory of writing Parquet to HBase and streaming it back',
      ours: `${small} MiB for 300,000 rows, ${large} MiB for 1.5 million`,
      target: 'at most 1.25 times as much',
      met: large <= small * 1.25,
    },
  ];
}
