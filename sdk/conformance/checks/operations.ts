import type { WriteOperation } from '../../write.js';
import { ensure, requireOffer, type Capability, type Check } from '../check.js';
import { errorOf } from '../refusal.js';
import { project, show, without } from '../rows.js';
import { inBatches, WriteTrial } from '../write-trial.js';

function partialWrite(operation: WriteOperation): Check {
  return {
    name: `${operation} sets NULL, and keeps a column that is left out`,
    advice: 'Write exactly the columns in request.schema: a NULL among them clears the old value, and the others stay.',
    async run(kit) {
      const trial = await WriteTrial.keyed(kit, { operation });
      const { own, before, key, valueColumns } = trial;
      requireOffer(valueColumns.length > 0, 'the table has only its key');
      const column = valueColumns.at(-1)!;
      const rows = [{ ...own[0], [column]: trial.changed(own[0])[column] }];
      if (await kit.keepsNull(column)) rows.push({ ...own[1], [column]: null });
      const columns = [...key, column];
      await trial.saveCounted([project(rows, columns)], rows.length, { columns });
      const untouched = without(before, own.slice(0, rows.length));
      await trial.ensureHolds(`After the ${operation} of ${columns.join(', ')} alone`, [...untouched, ...rows]);
    },
  };
}

const CHECKS: Check[] = [
  {
    name: 'a write adds its rows and counts them',
    advice: "Send what is still buffered in the writer's commit, wait for the store's answer, and count from that.",
    async run(kit) {
      const trial = await WriteTrial.begin(kit);
      const rows = trial.newRows(1103);
      await trial.saveCounted([inBatches(rows.slice(1), 500), [], rows.slice(0, 1)], rows.length);
      await trial.saveCounted([], 0);
      await trial.ensureHolds('After an append', [...trial.before, ...rows]);
    },
  },
  {
    name: 'writers and jobs can run at the same time',
    advice: 'Give each writer its own buffer and its own staging name, from request.jobId and task.partition.',
    async run(kit) {
      const trial = await WriteTrial.begin(kit);
      const parts = Array.from({ length: 6 }, () => trial.newRows(6));
      const inputs = parts.map((rows) => inBatches(rows, 2));
      const jobs = [trial.saveCounted(inputs.slice(0, 3), 18), trial.saveCounted(inputs.slice(3), 18)];
      await Promise.allSettled(jobs);
      await Promise.all(jobs);
      await trial.ensureHolds('After two jobs of three writers each', [...trial.before, ...parts.flat()]);
    },
  },
  {
    name: 'insert adds rows, and refuses a key that exists',
    advice: "Check the store's answer for every row. If the store can only replace, offer upsert instead of insert.",
    async run(kit) {
      const trial = await WriteTrial.begin(kit, { operation: 'insert' });
      const { own, before, key } = trial;
      const rows = key.length > 0 ? trial.newRows(2) : [own[0], own[0]];
      await trial.saveCounted([rows], 2);
      if (key.length > 0) {
        const error = await errorOf(() => trial.save([[trial.changed(own[0])]]));
        ensure(error, `An insert of the key ${show(project(own, key)[0])}, which exists, reported success.`);
      }
      await trial.ensureHolds('After the inserts', [...before, ...rows]);
    },
  },
  {
    name: 'upsert replaces and adds, and can be repeated',
    advice: 'Replace the row with the same key, add the others, and touch no more.',
    async run(kit) {
      const trial = await WriteTrial.keyed(kit, { operation: 'upsert' });
      const rows = [trial.changed(trial.own[0]), ...trial.newRows(2)];
      for (const doing of ['After an upsert', 'After the same upsert again']) {
        await trial.saveCounted([rows], rows.length);
        await trial.ensureHolds(doing, [...without(trial.before, [trial.own[0]]), ...rows]);
      }
    },
  },
  {
    name: 'of two upserts of a key, the later wins',
    advice: 'Keep the order of rows within a partition. If the store cannot, drop the earlier row before sending.',
    async run(kit) {
      const trial = await WriteTrial.keyed(kit, { operation: 'upsert' });
      const [a, b] = trial.newRows(2);
      const later = [trial.changed(a), trial.changed(b)];
      await trial.save([inBatches([a, later[0], b, later[1]], 3)]);
      await trial.ensureHolds('After upserts of one key twice', [...trial.before, ...later]);
    },
  },
  partialWrite('upsert'),
  {
    name: 'update changes rows, and refuses a key that is missing',
    advice: 'Change only the row with that key, and fail when the store has none.',
    async run(kit) {
      const trial = await WriteTrial.keyed(kit, { operation: 'update' });
      const row = trial.changed(trial.own[0]);
      await trial.saveCounted([[row]], 1);
      const error = await errorOf(() => trial.save([trial.newRows(1)]));
      ensure(error, 'An update of a key that does not exist reported success.');
      await trial.ensureHolds('After the updates', [...without(trial.before, [trial.own[0]]), row]);
    },
  },
  partialWrite('update'),
  {
    name: 'delete removes the named rows and no others',
    advice: 'Find the row by its whole key, and by nothing else.',
    async run(kit) {
      const trial = await WriteTrial.keyed(kit, { operation: 'delete' });
      const { own, key } = trial;
      await trial.saveCounted([project([own[0]], key)], 1, { columns: key });
      await trial.saveCounted([[trial.changed(own[2])]], 1);
      await trial.ensureHolds('After two deletes', without(trial.before, [own[0], own[2]]));
    },
  },
];

export const operations: Capability = { name: 'writes', checks: () => CHECKS };
