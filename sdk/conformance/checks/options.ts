import { inspect } from 'node:util';
import { allowsUnknownOptions, listOptions, type OptionInfo } from '../../options/options-schema.js';
import { parseOptions, type GivenOptions } from '../../options/parse-options.js';
import { repeatedName, sameName } from '../../types/schema.js';
import { ensure, requireOffer, type Capability, type Check } from '../check.js';
import type { Fixtures } from '../fixtures.js';
import { describeError, ensureCode, errorOf } from '../refusal.js';

interface Subject {
  readonly known: readonly OptionInfo[];
  readonly given: GivenOptions;
  parse(options: GivenOptions): unknown;
}

/** Altered options are parsed but never opened: without its address, a connector might reach a store that is not the test's. */
async function subjectOf(kit: Fixtures): Promise<Subject> {
  const { source, harness } = kit.store;
  const schema = source.options;
  requireOffer(schema, 'the source has no options schema');
  const table = await kit.unmade();
  const known = listOptions(schema);
  const isOwn = (name: string): boolean => name !== 'operation' || known.some((option) => answersTo(option, name));
  const given = Object.fromEntries(Object.entries(table.options).filter(([name]) => isOwn(name)));
  return { known, given, parse: (options) => parseOptions(harness.name, schema, options) };
}

function answersTo({ name, aliases }: OptionInfo, given: string): boolean {
  return [name, ...aliases].some((each) => sameName(each, given));
}

function ensureNamed(error: Error, option: OptionInfo, doing: string): void {
  ensureCode(error, ['INVALID_OPTION', 'MISSING_OPTION'], doing);
  const isNamed = [option.name, ...option.aliases].some((name) => error.message.includes(name));
  ensure(isNamed, `${doing} gave an error that does not name it: ${describeError(error)}`);
}

const CHECKS: Check[] = [
  {
    name: 'a missing option is named',
    advice: 'Declare a needed option as required, without z.coerce: text is converted for you.',
    async run(kit) {
      const { known, given, parse } = await subjectOf(kit);
      for (const option of known) {
        ensure(
          option.defaultValue !== 'undefined',
          `Left out, the option "${option.name}" becomes the text "undefined".`,
        );
        const rest = Object.entries(given).filter(([name]) => !answersTo(option, name));
        const error = await errorOf(() => parse(Object.fromEntries(rest)));
        if (error) ensureNamed(error, option, `Leaving out the option "${option.name}"`);
      }
    },
  },
  {
    name: 'a misspelt option is refused',
    advice: 'Give each option names of its own. Letter case is ignored.',
    async run(kit) {
      const { known, given, parse } = await subjectOf(kit);
      const repeated = repeatedName(known.flatMap(({ name, aliases }) => [name, ...aliases]));
      ensure(repeated === undefined, `Two options answer to "${repeated}", so one of them is never set.`);
      requireOffer(!allowsUnknownOptions(kit.store.source.options!), 'the schema lets unknown options through');
      for (const { name } of known) {
        const error = await errorOf(() => parse({ ...given, [`${name}zz`]: '1' }));
        ensureCode(error, ['UNKNOWN_OPTION'], `The option "${name}zz"`);
      }
    },
  },
  {
    name: 'a value of the wrong type is refused',
    advice: 'Declare the option as z.number(), z.boolean() or z.enum(), or add an issue in your transform.',
    async run(kit) {
      const { known, given, parse } = await subjectOf(kit);
      const text = 'not a value';
      const hasJunk = (parsed: unknown): boolean =>
        /\bNaN\b|Invalid Date/.test(inspect(parsed, { depth: 4 }).replace(/'.*?'/g, ''));
      const junkByDefault = hasJunk(parse(given));
      for (const option of known) {
        const doing = `Setting the option "${option.name}" to "${text}"`;
        const rest = Object.entries(given).filter(([name]) => !answersTo(option, name));
        let parsed: unknown;
        const error = await errorOf(() => (parsed = parse({ ...Object.fromEntries(rest), [option.name]: text })));
        if (error) ensureNamed(error, option, doing);
        else ensure(junkByDefault || !hasJunk(parsed), `${doing} was accepted, and gave NaN or an invalid date.`);
      }
    },
  },
];

export const options: Capability = { name: 'options', checks: () => CHECKS };
