import assert from 'node:assert/strict';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SERVICES_DIR } from '../../test/services/install.js';
import { startKudu } from '../harness/kudu.js';
import { node } from '../harness/measure.js';
import { ordersFile } from '../harness/orders.js';
import { duckdb } from '../harness/peers.js';

const digestOf = (path) => duckdb(`select count(*), sum(hash(o)) from '${path.replaceAll("'", "''")}' o`);

export async function run(cleanUp) {
  const kudu = await startKudu(cleanUp, { forReads: true });
  const folder = await mkdtemp(join(SERVICES_DIR, 'data', 'copy-'));
  cleanUp(() => rm(folder, { recursive: true }));

  async function peakAt(scale) {
    await kudu.loadOrders('orders', scale);
    const copy = join(folder, String(scale));
    const printed = await node([
      'bench/programs/copy-to-parquet.js',
      'kudu',
      JSON.stringify(kudu.options('orders')),
      copy,
    ]);
    assert.deepEqual(await digestOf(join(copy, '*.parquet')), await digestOf(await ordersFile(scale)));
    return JSON.parse(printed).mebibytes;
  }
  const [small, large] = [await peakAt(1), await peakAt(10)];
  return [
    {
      work: 'Peak memory of copying Kudu to Parquet',
      ours: `${small} MiB for 1.5 million rows, ${large} MiB for 15 million`,
      target: 'at most 1.25 times as much',
      met: large <= small * 1.25,
    },
  ];
}
