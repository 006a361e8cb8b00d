import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { RelataError } from 'relata/sdk';
import { fileOf, folderOf, read, save } from './drive.js';

// The answers are those of Spark 4.3.0: see ask-spark.py.
const cases = readFileSync(new URL('spark-cases.jsonl', import.meta.url), 'utf8')
  .trim()
  .split('\n')
  .map((line) => JSON.parse(line));

async function answer({ format, options, schema, text, json }) {
  if (text !== undefined) {
    const { columns, texts } = await read(format, fileOf(text), { ...options, schema });
    return { columns, rows: texts };
  }
  const out = join(folderOf(), 'out');
  await save(format, out, schema, [(await read('json', fileOf(json), { schema })).rows], options);
  return {
    text: readFileSync(
      join(
        out,
        readdirSync(out).find((name) => name.startsWith('part-')),
      ),
      'utf8',
    ),
  };
}

for (const each of cases) {
  const expected = each.relata ?? each.spark;
  const how = each.why ? `unlike Spark, as ${each.why}` : 'as Spark does';
  test(`${each.format} ${each.json ? 'writes' : 'reads'} ${each.name} ${how}`, async () => {
    if (!expected.fails) return expect(await answer(each)).toEqual(expected);
    const error = await answer(each).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(RelataError);
    expect(['READ_FAILED', 'WRITE_FAILED', 'CONNECTION_FAILED']).not.toContain(error.code);
  });
}
