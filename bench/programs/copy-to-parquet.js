// Copies a source to a Parquet folder, and prints the rows written and the peak memory of this process.
import { readFileSync } from 'node:fs';
import { createSession } from 'relata';

const [format, options, folder] = process.argv.slice(2);
const session = await createSession();
const { rows } = await session.read
  .format(format)
  .options(JSON.parse(options))
  .load()
  .write.format('parquet')
  .save(folder);
await session.close();
// getrusage would report the parent's peak if that was higher.
const [, kibibytes] = /VmHWM:\s*(\d+)/.exec(readFileSync('/proc/self/status', 'utf8'));
console.log(JSON.stringify({ rows, mebibytes: Math.round(kibibytes / 1024) }));
