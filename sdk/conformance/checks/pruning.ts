import { isBatch } from '../../batches/column.js';
import type { ScanItem } from '../../relation.js';
import { ensure, requireOffer, type Capability, type Check } from '../check.js';

function columnsIn(item: ScanItem): string[] {
  if (Array.isArray(item)) return item.flatMap(columnsIn);
  if (isBatch(item)) return item.schema.fields.map((field) => field.name);
  return Object.entries(item).flatMap(([name, value]) => (value == null ? [] : [name]));
}

const CHECK: Check = {
  name: 'other columns stay in the store',
  advice: 'Fetch only task.columns, or do not set "prunes".',
  async run(kit) {
    const { table } = await kit.mixed();
    const opened = await table.open();
    const { relation, schema } = opened;
    requireOffer(relation.prunes, 'the relation does not set "prunes"');
    // A store may have to send the key, and something for a count.
    const free = [...table.spec.keyColumns, ...(relation.keyColumns ?? [])];
    const others = schema.fields.filter(({ name }) => !free.includes(name));
    requireOffer(others.length > 1, 'the table has no column to leave out');
    const [wanted, ...unwanted] = others;

    const seen = new Set<string>();
    await kit.store.patiently('A scan', async (signal) => {
      const request = opened.request({ fields: [wanted] }, [], undefined, signal);
      for (const partition of await opened.partitions(request)) {
        for await (const item of await relation.buildScan!({ ...request, partition })) {
          for (const name of columnsIn(item)) seen.add(name);
        }
      }
    });
    const leaked = unwanted.filter(({ name }) => seen.has(name)).map(({ name }) => name);
    ensure(leaked.length === 0, `A scan of ${wanted.name} also fetched ${leaked.join(', ')}.`);
  },
};

export const pruning: Capability = { name: 'column pruning', checks: () => [CHECK] };
