import type { Row } from '../../values/value.js';
import { requireOffer, type Capability, type Check } from '../check.js';
import type { Fixtures, Sample } from '../fixtures.js';
import { ensureRows } from '../rows.js';
import { Scan } from '../table.js';

async function partitioned(kit: Fixtures): Promise<Sample> {
  const sample = await kit.mixed();
  requireOffer((await sample.table.open()).relation.partitions, 'the relation has no "partitions"');
  return sample;
}

const CHECKS: Check[] = [
  {
    name: 'each row is in one partition',
    advice: 'Make the ranges meet without overlap, leave the first and last open, and give NULL a home.',
    async run(kit) {
      let most = 0;
      for (const { table, rows } of [await partitioned(kit), ...(await kit.keyed()), await kit.large()]) {
        const parts = await table.readPartitions({});
        ensureRows(`Over ${parts.length} partitions`, parts.flat(), rows);
        most = Math.max(most, parts.length);
      }
      return [most > 1 ? `up to ${most} partitions` : 'no table had a second partition: have the harness ask for more'];
    },
  },
  {
    name: 'a partition is JSON that another process can read',
    advice: 'Put all that buildScan needs in the partition itself. It may run on a relation that never listed them.',
    async run(kit) {
      const { table, rows } = await partitioned(kit);
      const actual = await kit.store.patiently('A scan', async (signal) => {
        const found: Row[] = [];
        for (const partition of (await new Scan(await table.open(), {}, signal).partitions()).toReversed()) {
          found.push(...(await new Scan(await table.open(), {}, signal).rows(partition)));
        }
        return found;
      });
      ensureRows('With each partition read by a newly opened relation', actual, rows);
    },
  },
  {
    name: 'a scan can be read again',
    advice: 'Start afresh in each call of buildScan: a failed partition is read again.',
    async run(kit) {
      const { table } = await kit.mixed();
      await kit.store.patiently('A scan', async (signal) => {
        const scan = new Scan(await table.open(), {}, signal);
        for (const partition of await scan.partitions()) {
          const first = await scan.rows(partition);
          ensureRows(
            `On a second read of the partition ${JSON.stringify(partition)}`,
            await scan.rows(partition),
            first,
          );
        }
      });
    },
  },
  {
    name: 'scans can run at the same time',
    advice: 'Keep cursors and buffers inside buildScan, not on the relation or in the module.',
    async run(kit) {
      const { table, rows } = await kit.large();
      const actual = await kit.store.patiently('Scans at the same time', async (signal) => {
        const scan = new Scan(await table.open(), {}, signal);
        const partitions = await scan.partitions();
        return Promise.all([...partitions, ...partitions].map((partition) => scan.rows(partition)));
      });
      ensureRows('With every partition read twice at once', actual.flat(), [...rows, ...rows]);
    },
  },
];

export const partitions: Capability = { name: 'partitions', checks: () => CHECKS };
