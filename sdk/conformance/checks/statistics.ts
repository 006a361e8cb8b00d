import { ensure, requireOffer, type Capability, type Check } from '../check.js';
import { exactFilters } from '../generate-filters.js';
import { Scan } from '../table.js';

/** Stores refresh their estimates late, so one may be far too low. Nothing excuses one that is far too high. */
const MOST_TIMES_TOO_HIGH = 100;

const CHECK: Check = {
  name: 'an estimate is a plausible number',
  advice: 'Give rows and bytes as numbers from 0 up, and leave out what the store does not know.',
  async run(kit) {
    requireOffer((await (await kit.mixed()).table.open()).relation.statistics, 'the relation has no "statistics"');
    const large = await kit.large();
    const opened = await large.table.open();
    const some = exactFilters({ ...large, rows: large.rows.slice(0, 100) }, opened, kit.random('statistics'), 1);
    const notes: string[] = [];
    for (const filters of [[], some]) {
      const estimate = await kit.store.patiently('Asking for statistics', (signal) =>
        opened.statistics(new Scan(opened, { filters }, signal).request),
      );
      const { rows, bytes } = estimate ?? {};
      for (const [name, value] of Object.entries({ rows, bytes }))
        ensure(
          value === undefined || (Number.isFinite(value) && value >= 0),
          `"${name}" is the ${typeof value} ${value}.`,
        );
      notes.push(`${large.rows.length} rows are estimated as ${rows ?? 'unknown'}`);
      ensure((rows ?? 0) <= MOST_TIMES_TOO_HIGH * Math.max(large.rows.length, 100), `${notes.at(-1)}.`);
    }
    return notes.slice(0, 1);
  },
};

export const statistics: Capability = { name: 'statistics', checks: () => [CHECK] };
