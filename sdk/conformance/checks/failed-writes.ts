import { RelataError } from '../../errors.js';
import type { Row } from '../../values/value.js';
import { ensure, requireOffer, type Capability, type Check } from '../check.js';
import { describeError, errorOf } from '../refusal.js';
import { inBatches, WriteTrial } from '../write-trial.js';

const INJECTED = 'The kit failed this partition on purpose.';

/** Fails a write, and then cancels one, each after one writer has committed and the next has written. */
async function ensureKeptThroughFailure(trial: WriteTrial): Promise<void> {
  const controller = new AbortController();
  const ends = {
    failed: () => Promise.reject(new RelataError('READ_FAILED', INJECTED)),
    cancelled: () => controller.abort(new RelataError('CANCELLED', INJECTED)),
  };
  let allowed = trial.before;
  for (const [how, end] of Object.entries(ends)) {
    const [first, second] = [trial.newRows(3), trial.newRows(3)];
    const doomed = async function* (): AsyncGenerator<Row[]> {
      yield second;
      await end();
    };
    const signal = how === 'cancelled' ? controller.signal : undefined;
    const error = await errorOf(() => trial.save([first, doomed], { parallelism: 1, signal }));
    ensure(error?.message === INJECTED, `A write that ${how} gave another error: ${describeError(error)}`);
    if (!trial.plan.target.relation.atomic) allowed = [...allowed, ...first, ...second];
    await trial.ensureHolds(`After a write that ${how}`, trial.before, allowed);
  }
  const [held, rows] = [await trial.table.read(), trial.newRows(1)];
  await trial.save([rows], { mode: 'append' });
  await trial.ensureHolds('After the next write', [...held, ...rows]);
}

const CHECKS: Check[] = [
  {
    name: 'a failed append keeps the old rows, and adds none if atomic',
    advice:
      'With "atomic", stage the rows and publish them in the job\'s commit. An abort undoes only its own job, and must work with the signal aborted.',
    async run(kit) {
      const trial = await WriteTrial.begin(kit);
      await ensureKeptThroughFailure(trial);
      return [trial.plan.target.relation.atomic ? 'atomic' : 'not atomic: some new rows may stay'];
    },
  },
  {
    name: 'a failed overwrite keeps the old rows',
    advice: "Remove no old row before the job's commit: not in insert, and not in begin.",
    run: async (kit) => ensureKeptThroughFailure(await WriteTrial.begin(kit, { mode: 'overwrite' })),
  },
  {
    name: 'a repeated partition doubles no row',
    advice: 'Undo what a writer sent in its abort, or do not set "repeatable".',
    async run(kit) {
      const trial = await WriteTrial.begin(kit);
      const { target, schema, operation } = trial.plan;
      const { repeatable } = await kit.store.patiently('Planning a write', (signal) =>
        target.relation.insert!({ schema, operation, overwrite: false, jobId: trial.table.spec.name, signal }),
      );
      requireOffer(repeatable, 'the job does not set "repeatable"');
      const [steady, rows] = [trial.newRows(2), trial.newRows(6)];
      let attempts = 0;
      const flaky = async function* (): AsyncGenerator<readonly Row[]> {
        yield* inBatches(rows, 3)();
        if (attempts++ === 0) throw new RelataError('READ_FAILED', INJECTED, { retryable: true });
      };
      await trial.saveCounted([steady, flaky], 8, { attempts: 2 });
      await trial.ensureHolds('After a partition was written twice', [...trial.before, ...steady, ...rows]);
    },
  },
];

export const failedWrites: Capability = { name: 'failed writes', checks: () => CHECKS };
