import { inspect } from 'node:util';
import { listOptions } from '../../options/options-schema.js';
import type { GivenOptions } from '../../options/parse-options.js';
import { Secrets } from '../../options/secrets.js';
import { ensure, requireOffer, type Capability, type Check } from '../check.js';
import { errorOf } from '../refusal.js';
import { Scan, type Table } from '../table.js';

/** No host or URL can be spelt so, in case an option that sounds secret is an address. */
const CANARY = 'wrong secret 7f3a91c2';
const SHORTEST_SECRET = 8;
const DESCRIBED_AS_SECRET = /^(\S+ ){0,2}(password|secret|token|api key)\b(?! file)/i;

/** What a user, a log or a cluster's plan would see of a scan with these options. */
async function exposed(table: Table, options: GivenOptions): Promise<Record<string, string>> {
  const { store } = table;
  const seen: Record<string, string> = {};
  const earlier = store.warnings.length;
  const error = await errorOf(() =>
    store.patiently('A scan', async (signal) => {
      const opened = await table.open(options);
      seen["the relation's name"] = opened.label;
      const scan = new Scan(opened, {}, signal);
      const partitions = await scan.partitions();
      seen['a partition'] = JSON.stringify(partitions);
      for (const partition of partitions) await scan.rows(partition);
    }),
  );
  const warnings = store.warnings.slice(earlier).join('\n');
  return { ...seen, 'an error': inspect(error, { depth: 8, maxStringLength: null }), 'a warning': warnings };
}

function shows(text: string, secret: string): boolean {
  const decoded = (text.match(/[\w+/-]{12,}/g) ?? []).map((run) => Buffer.from(run, 'base64').toString());
  const spellings = [secret, encodeURIComponent(secret), new URLSearchParams({ '': secret }).toString().slice(1)];
  return [text, ...decoded].some((each) => spellings.some((spelling) => each.includes(spelling)));
}

const CHECK: Check = {
  name: 'no secret reaches an error, a warning or a plan',
  advice:
    'Mark the option with .meta({ secret: true }). Keep secrets out of partitions and warnings, and encoded ones, such as a header, out of errors.',
  async run(kit) {
    const { table } = await kit.mixed();
    const schema = kit.store.source.options;
    const known = schema ? listOptions(schema).filter((option) => option.kind === 'string') : [];
    const isSecret = (name: string): boolean =>
      new Secrets({ [name]: CANARY }, schema).mask(CANARY) !== CANARY ||
      known.some((option) => option.name === name && DESCRIBED_AS_SECRET.test(option.description));
    const names = [...new Set([...Object.keys(table.options), ...known.map(({ name }) => name)])].filter(isSecret);
    const inUrls = Object.entries(table.options).flatMap(([name, text]) => {
      const password = /:\/\/[^/:@\s]*:([^/\s]+)@/.exec(text)?.[1];
      return password ? [{ name, secret: password, options: table.options }] : [];
    });
    const cases = [
      ...names.flatMap((name) => [
        { name, secret: table.options[name] ?? '', options: table.options },
        { name, secret: CANARY, options: { ...table.options, [name]: CANARY } },
      ]),
      ...inUrls,
    ].filter(({ secret }) => secret.length >= SHORTEST_SECRET);
    requireOffer(cases.length > 0, 'no option is a secret');
    for (const { name, secret, options } of cases) {
      for (const [place, text] of Object.entries(await exposed(table, options))) {
        ensure(!shows(text, secret), `The secret in the option "${name}" shows in ${place}.`);
      }
    }
  },
};

export const secrets: Capability = { name: 'secrets', checks: () => [CHECK] };
