import { readFileSync } from 'node:fs';
import { lines, sessions } from '../../support/sessions.js';

const newSession = sessions();
const page = readFileSync(new URL('../../../docs/pushdown.md', import.meta.url), 'utf8');
const block = (language: string) => page.split(`\`\`\`${language}\n`)[1].split('\n```')[0];
const untimed = (plan: string) => plan.replace(/[\d.]+ ms/g, 'ms');

test('the example gives the plan that the page shows', async () => {
  const session = await newSession();
  const [setting, create, explain] = block('sql').split(';');
  await session.sql(setting);
  await session.sql(create);
  expect(untimed((await lines(session.sql(explain)))[0])).toBe(untimed(block('text')));
});
