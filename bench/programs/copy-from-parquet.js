// Appends a Parquet file to a source, and prints the rows written and the peak memory of this process.
import { readFileSync } from 'node:fs';
import { createSession } from 'relata';

const [file, format, options] = process.argv.slice(2);
const session = await createSession();
const { rows } = await session.read
  .parquet(file)
  .write.format(format)
  .options(JSON.parse(options))
  .mode('append')
  .save();
await session.close();
const peak = /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'))[1];
console.log(JSON.stringify({ rows, mebibytes: Math.round(peak / 1024) }));
