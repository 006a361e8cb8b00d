#!/usr/bin/env node
import { CommanderError } from 'commander';
import { createProgram } from './program.js';
import { EXIT, report, UsageError } from './report.js';

async function main(): Promise<number> {
  let exitCode: number = EXIT.ok;
  try {
    await createProgram((code) => (exitCode = code)).parseAsync();
    return exitCode;
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? EXIT.ok : EXIT.wrongCall;
    report(error);
    return error instanceof UsageError ? EXIT.wrongCall : EXIT.failed;
  }
}

// A stream whose reader has gone must not crash the process. The commands decide what it means.
const streams = [process.stdout, process.stderr].map((stream) => stream.on('error', () => undefined));
const exitCode = await main();
// After an interruption, a reader that has stalled is not waited for.
const pending = streams.filter((stream) => stream === process.stderr || exitCode < EXIT.bySignal);
await Promise.all(pending.map((stream) => new Promise((flushed) => stream.write('', flushed))));
// Whatever a connector has left open must not keep the process alive.
process.exit(exitCode);
