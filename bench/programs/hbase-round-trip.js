// Writes a Parquet file to HBase and streams it back. Prints the rows read and the peak memory of this process.
import { readFileSync } from 'node:fs';
import { createSession } from 'relata';

const [file, options] = [process.argv[2], JSON.parse(process.argv[3])];
const session = await createSession();
await session.read.parquet(file).write.format('hbase').options(options).mode('append').save();
let rows = 0;
for await (const batch of session.read.format('hbase').options(options).load().batches()) rows += batch.numRows;
await session.close();
const kibibytes = readFileSync('/proc/self/status', 'utf8').match(/VmHWM:\s*(\d+)/)[1];
console.log(JSON.stringify({ rows, mebibytes: Math.round(kibibytes / 1024) }));
