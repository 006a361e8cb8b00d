import assert from 'node:assert/strict';
import { mkdtemp, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { SERVICES_DIR } from '../../test/services/install.js';
import { startDatabase } from '../harness/jdbc.js';
import { node } from '../harness/measure.js';
import { ORDERS_PER_SCALE, ordersFile } from '../harness/orders.js';
import { duckdb } from '../harness/peers.js';

async function flatness(work, copyAt) {
  const peaks = [];
  for (const scale of [1, 10]) {
    const { rows, mebibytes } = JSON.parse(await copyAt(scale));
    assert.equal(rows, ORDERS_PER_SCALE * scale);
    peaks.push(mebibytes);
  }
  return {
    work: `Peak memory of copying ${work}`,
    ours: `${peaks[0]} MiB for 1.5 million rows, ${peaks[1]} MiB for 15 million`,
    target: 'at most 1.25 times as much',
    met: peaks[1] <= peaks[0] * 1.25,
  };
}

export async function run(cleanUp) {
  const folder = await mkdtemp(join(SERVICES_DIR, 'copy-'));
  cleanUp(() => rm(folder, { recursive: true }));
  const total = async (path) =>
    BigInt((await duckdb(`select sum(hash(o)) from '${path.replaceAll("'", "''")}' o`))[0][0]);
  const expected = await total(await ordersFile(1));
  const toParquet = (database, tableAt) =>
    flatness(`${database.title} to Parquet`, async (scale) => {
      const copy = join(folder, `${database.title}-${scale}`);
      const printed = await node([
        'bench/programs/copy-to-parquet.js',
        'jdbc',
        JSON.stringify(database.options(tableAt(scale))),
        copy,
      ]);
      assert.equal(await total(join(copy, '*.parquet')), expected * BigInt(scale));
      return printed;
    });

  // Each order is read ten times over, which spares loading 15 million rows.
  const mariadb = await startDatabase('mariadb', cleanUp);
  const postgresql = await startDatabase('postgresql', cleanUp);
  for (const database of [mariadb, postgresql]) await database.createOrders('').then(database.loadOrders);
  return [
    await toParquet(mariadb, (scale) => `(select o.* from orders o straight_join seq_1_to_${scale}) t`),
    await toParquet(postgresql, (scale) => `(select o.* from orders o, generate_series(1, ${scale})) t`),
    await flatness('Parquet to PostgreSQL', async (scale) => {
      await postgresql.sql('truncate orders; alter table orders set unlogged');
      return node([
        'bench/programs/copy-from-parquet.js',
        await ordersFile(scale),
        'jdbc',
        JSON.stringify(postgresql.options()),
      ]);
    }),
  ];
}
