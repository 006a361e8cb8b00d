import { existsSync, readdirSync } from 'node:fs';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Batch } from '../../batches/column.js';
import { childSignal } from '../../host/tasks.js';
import { ensure, type Capability, type Check } from '../check.js';
import type { Fixtures } from '../fixtures.js';
import { errorOf } from '../refusal.js';
import { Scan } from '../table.js';

/** A pool may grow by a few, but a leak grows with every round. */
const ROUNDS = 16;
const SETTLE_MS = 2000;

type Stop = (batches: AsyncGenerator<Batch>, cancel: () => void) => Promise<unknown>;

function openHandles(): number {
  return existsSync('/dev/fd') ? readdirSync('/dev/fd').length : process.getActiveResourcesInfo().length;
}

async function ensureNoLeak(kit: Fixtures, stop: Stop): Promise<void> {
  const { store } = kit;
  const { table } = await kit.large();
  const round = (): Promise<void> =>
    store.patiently('Stopping a scan', async (parent) => {
      const { signal, end } = childSignal(parent);
      const scan = new Scan(await table.open(), {}, signal);
      for (const partition of await scan.partitions()) {
        const batches = scan.batches(partition);
        if ((await batches.next()).done) continue;
        await stop(batches, end);
        break;
      }
    });
  const meters = [
    { what: 'files or sockets are open in this process', count: openHandles, slack: ROUNDS - 4 },
    { what: 'cursors are open in the store', count: () => store.harness.openCursors?.() ?? 0, slack: 0 },
  ];

  await round();
  const before = await Promise.all(meters.map(async ({ count }) => count()));
  for (let i = 0; i < ROUNDS; i++) await round();
  const deadline = performance.now() + SETTLE_MS;
  for (const [i, { what, count, slack }] of meters.entries()) {
    for (let growth; (growth = (await count()) - before[i]) > slack; await sleep(20)) {
      ensure(performance.now() < deadline, `After ${ROUNDS} stopped scans, ${growth} more ${what}.`);
    }
  }
}

const CHECKS: Check[] = [
  {
    name: 'an early stop frees what the scan holds',
    advice: 'Close cursors and connections in a "finally" around the yields, and keep clients in context.shared.',
    run: (kit) => ensureNoLeak(kit, (batches) => batches.return(undefined)),
  },
  {
    name: 'a cancel frees what the scan holds',
    advice: 'Pass task.signal to whatever waits, and clean up in a "finally" that does not itself need the signal.',
    run: (kit) =>
      ensureNoLeak(kit, async (batches, cancel) => {
        const pending = errorOf(() => batches.next());
        cancel();
        await pending;
        await batches.return(undefined);
      }),
  },
];

export const stopping: Capability = { name: 'stopping', checks: () => CHECKS };
