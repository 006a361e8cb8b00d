import type { Row } from '../../values/value.js';
import type { Candidate } from '../candidate-columns.js';
import { ensure, Failure, NotOffered, requireOffer, type Capability, type Check } from '../check.js';
import { probeValues, type Trial } from '../probe-values.js';
import { errorOf, isClearRefusal } from '../refusal.js';
import { ensureRows, show } from '../rows.js';
import { Table } from '../table.js';

function limitNotes(trials: readonly Trial[]): string[] {
  return trials.flatMap(({ value, problem }) =>
    problem?.kind === 'limit' ? `known limit, for ${show(value)}: ${problem.message}` : [],
  );
}

function roundTrip(candidate: Candidate): Check {
  return {
    name: candidate.label,
    advice:
      'Keep the value exactly, or refuse it on writing with a RelataError (INVALID_VALUE or UNSUPPORTED_DATATYPE) that names the column. If the store can do neither, declare it in the knownLimits of the harness.',
    async run(kit) {
      if (candidate.untried) throw new NotOffered(candidate.untried);
      const problem = (await kit.columns()).problems.get(candidate);
      if (problem?.kind === 'refused' && !candidate.promised) throw new NotOffered('clearly refused');
      if (problem?.kind === 'refused') {
        throw new Failure(`The type-mapping table has this type, but it is refused: ${problem.message}`);
      }
      if (problem) throw new Failure(problem.message);

      const own = (trials: Trial[]): Trial[] => trials.filter((trial) => trial.column === candidate);
      const [loaded, written] = [own(await kit.loadedValues()), own(await kit.writtenValues())];
      const ofKind = (trials: Trial[], kind: string): Trial[] => trials.filter((each) => each.problem?.kind === kind);
      const lines = (trials: Trial[], how: string): string[] =>
        ofKind(trials, 'broken').map(({ value, problem }) => `${how} ${show(value)}: ${problem!.message}`);
      const broken = [...lines(loaded, kit.store.harness.load ? 'Loading' : 'Writing'), ...lines(written, 'Writing')];
      ensure(broken.length === 0, broken.join('\n'));

      const refused = new Set(ofKind([...loaded, ...written], 'refused').map(({ value }) => show(value)));
      const limits = limitNotes([...loaded, ...written]);
      return [...(refused.size > 0 ? [`refuses ${[...refused].join(', ')}`] : []), ...new Set(limits)];
    },
  };
}

const ROW_CHECKS: Check[] = [
  {
    name: 'a row of nothing but NULLs',
    advice: 'A row with only its key is still a row. Store a marker for it, or refuse it with INVALID_VALUE.',
    async run(kit) {
      const fields = await kit.narrowFields();
      const nulls: [string, null][] = [];
      for (const { name } of fields) if (await kit.keepsNull(name)) nulls.push([name, null]);
      requireOffer(nulls.length > 0, 'no column keeps NULL');
      const table = await Table.empty(kit.store, fields);
      const writes = kit.store.harness.load && (await table.open()).relation.insert;
      const rows = table.newRows(writes ? 2 : 1).map((row) => ({ ...row, ...Object.fromEntries(nulls) }));
      const error = await errorOf(async () => {
        await table.load(rows.slice(0, 1));
        if (writes) await table.save([rows.slice(1)]);
      });
      if (isClearRefusal(error, fields[0].name)) return ['refuses such a row'];
      if (error) throw error;
      ensureRows('After storing it', await table.read(), table.asRead(rows));
      return [];
    },
  },
  {
    name: 'a table of one column',
    advice:
      'A row of just a key, or just a NULL or empty text, is still a row. Keep it, or refuse it with INVALID_VALUE.',
    async run(kit) {
      requireOffer(!kit.store.harness.schema, "the store's columns are fixed");
      const [key, other] = await kit.narrowFields();
      const hasKey = (await (await kit.columns()).table.open()).relation.keyColumns?.length;
      const column = hasKey ? key : other;
      let table!: Table;
      let rows!: Row[];
      const error = await errorOf(async () => {
        table = await Table.empty(kit.store, [column]);
        await table.load((rows = table.newRows(2)));
      });
      if (isClearRefusal(error, column.name)) return ['refuses such a table'];
      if (error) throw error;
      ensureRows('In a table of one column', await table.read(), table.asRead(rows));
      const trials = await probeValues(table, hasKey ? [] : [column], (into, more) => into.load(more));
      const lost = trials.filter(({ problem }) => problem?.lost).map(({ value }) => show(value));
      ensure(lost.length === 0, `A row was lost whose only value is ${lost.join(', or ')}.`);
      return [...new Set(limitNotes(trials))];
    },
  },
  {
    name: 'awkward keys',
    advice: 'Encode keys so that any two differ and each can be read back: mind the sign, separators and letter case.',
    async run(kit) {
      const samples = await kit.keyed();
      requireOffer(samples.length > 0, 'the kit cannot choose keys in this table');
      for (const { table, rows } of samples) {
        ensureRows(`With keys of type ${table.spec.fields[0].type}`, await table.read(), rows);
      }
      return samples.flatMap((sample) => sample.notes);
    },
  },
];

export const types: Capability = { name: 'types', checks: (kit) => [...kit.candidates.map(roundTrip), ...ROW_CHECKS] };
