import { inspect } from 'node:util';
import { defineSource, optionsToMarkdown, z } from 'relata/sdk';
import { lines, planOf, sessions } from '../../support/sessions.js';

const newSession = sessions();
const options = z.object({
  'shop.table': z.string().describe('The table.'),
  pageSize: z
    .number()
    .int()
    .min(1)
    .default(100)
    .meta({ aliases: ['page'] }),
  speed: z.enum(['slow', 'fast']).default('slow'),
  strict: z.boolean().default(false),
  pin: z.string().optional().meta({ secret: true }),
  url: z.string().optional(),
});
const echo = defineSource({
  options,
  createRelation: (given) => ({ schema: 'seen string', buildScan: () => [{ seen: JSON.stringify(given) }] }),
});

async function read(source: object, given: Record<string, string | number | boolean>) {
  return lines((await newSession()).registerSource('shop', source).read.format('shop').options(given).load());
}

test('options are found in any letter case or by alias, and converted from text', async () => {
  const [seen] = await read(echo, { 'SHOP.Table': 't', Page: '7', speed: 'FAST', strict: 'True' });
  expect(JSON.parse(seen)).toEqual({ 'shop.table': 't', pageSize: 7, speed: 'fast', strict: true });
});

test.each([
  [{}, 'MISSING_OPTION', /"shop.table"/],
  [{ table: 't' }, 'UNKNOWN_OPTION', /Did you mean "shop.table"/],
  [{ 'shop.table': 't', pagesise: 1 }, 'UNKNOWN_OPTION', /Did you mean "pageSize"/],
  [{ 'shop.table': 't', pageSize: '' }, 'INVALID_OPTION', /"pageSize".*a number/],
  [{ 'shop.table': 't', pageSize: 0 }, 'INVALID_OPTION', /"pageSize".*>=1/],
  [{ 'shop.table': 't', strict: 'yes' }, 'INVALID_OPTION', /true or false/],
  [{ 'shop.table': 't', operation: 'merge' }, 'INVALID_OPTION', /"operation"/],
])('%j is refused with %s', (given, code, message) =>
  expect(read(echo, given)).rejects.toMatchObject({ code, message: expect.stringMatching(message) }),
);

test('a source with no options schema reads them as text, in any letter case', async () => {
  const raw = defineSource({
    createRelation: (given) => ({ schema: 's string', buildScan: () => [{ s: given.pageSize }] }),
  });
  expect(await read(raw, { PAGESIZE: 5 })).toEqual(['5']);
});

describe('secrets', () => {
  const given = { 'shop.table': 't', pin: 'hunter2', url: 'db://ann:p%40ss@host/x?password=s3cret&a=1' };
  const leaks = /hunter2|p%40ss|p@ss|s3cret/;

  test('stay out of an error, its cause and its stack', async () => {
    const leaky = defineSource({
      options,
      createRelation: ({ pin, url }) => {
        throw new Error(`no entry with ${pin} at ${url} as p@ss`, { cause: { pin } });
      },
    });
    const error = await read(leaky, given).catch((thrown) => thrown);
    expect(error.message).toContain('no entry with ***** at db://ann:*****@host');
    expect(inspect(error, { depth: 9 })).not.toMatch(leaks);
  });

  test('stay out of plans, warnings and settings', async () => {
    const warnings: string[] = [];
    const session = await newSession(
      { 'shop.password': 'hunter2', 'shop.url': given.url },
      { onWarning: (text) => warnings.push(text) },
    );
    const talkative = defineSource({
      options,
      createRelation: ({ url }, context) => (
        context.warn(`slow ${url}`),
        { name: url, schema: 'n int', buildScan: () => [] }
      ),
    });
    session.registerSource('shop', talkative).read.format('shop').options(given).load().createOrReplaceTempView('v');
    const shown = [await planOf(session, 'select * from v'), ...warnings, ...(await lines(session.sql('set')))].join(
      '\n',
    );
    expect(shown.match(/db:\/\/ann/g)).toHaveLength(3);
    expect(shown).not.toMatch(leaks);
  });
});

test('the docs table comes from the schema', () => {
  expect(optionsToMarkdown(options).split('\n').slice(2, 5)).toEqual([
    '| `shop.table` | required | The table. |',
    '| `pageSize`, `page` | `100` |  |',
    '| `speed` | `slow` | One of `slow`, `fast`. |',
  ]);
});
