// Runs the benchmarks named as arguments, or all of them, and prints a Markdown table. A benchmark is a file in
// benchmarks/ whose `run(cleanUp)` gives rows of { work, ours, peer, target, met }, and throws if any data is wrong.
import { readdirSync } from 'node:fs';
import { cpus, totalmem } from 'node:os';
import { exitOnSignals } from '../test/services/start.js';

const known = readdirSync(new URL('benchmarks', import.meta.url)).map((file) => file.replace(/\.js$/, ''));
const names = process.argv.length > 2 ? process.argv.slice(2) : known;
const unknown = names.find((name) => !known.includes(name));
if (unknown !== undefined) {
  console.error(`There is no benchmark "${unknown}". There are: ${known.join(', ')}.`);
  process.exit(2);
}

exitOnSignals();
const rows = [];
for (const name of names) {
  console.error(`Running ${name}`);
  const endings = [];
  try {
    const { run } = await import(`./benchmarks/${name}.js`);
    for (const { work, ours, peer = '', target, met } of await run((ending) => endings.unshift(ending))) {
      rows.push([`\`${name}\``, work, ours, peer, target ? `${target}: ${met ? 'met' : 'MISSED'}` : '']);
    }
  } catch (error) {
    console.error(`${name} failed:`, error);
    process.exitCode = 1;
  } finally {
    for (const ending of endings) await ending();
  }
}

const machine = `${cpus().length} cores of ${cpus()[0].model}, ${Math.round(totalmem() / 2 ** 30)} GiB`;
console.log(`${machine}, ${process.platform}, Node ${process.versions.node}.\n`);
const header = ['Benchmark', 'Work', 'relata', 'Peer', 'Target'];
for (const cells of [header, header.map(() => '---'), ...rows]) console.log(`| ${cells.join(' | ')} |`);
