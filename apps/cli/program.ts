import { readFileSync } from 'node:fs';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { RunOptions } from './commands/run.js';
import type { SqlOptions } from './commands/sql.js';
import { showStacks, UsageError } from './report.js';

const FORMATS: readonly SqlOptions['format'][] = ['table', 'csv', 'tsv', 'json', 'jsonl'];
const REFUSED_FLAGS = {
  warehouse: 'There is no warehouse of stored tables: use temporary views.',
  remote: 'Statements run in this process only.',
};

/** The commands and their flags. A command's code is imported only when it runs, and `finish` gets its exit code. */
export function createProgram(finish: (exitCode: number) => void): Command {
  const program = new Command('relata')
    .description('Read, join and write data stores and files with Spark SQL.')
    .enablePositionalOptions()
    .exitOverride()
    .configureOutput({ outputError: (text, write) => write(withoutValues(text)) })
    .showHelpAfterError('Run with --help for the usage.')
    .option('-V, --version', 'print the version')
    .on('option:version', printVersion)
    .hook('preAction', (_, command) => checkFlags(command.opts()));

  withSessionFlags(program.command('sql'))
    .description('run SQL statements; with no -e, -f or --base64, those on standard input, or a shell')
    .addOption(onlyOnce('-e, --execute <sql>', 'the statements').conflicts(['file', 'base64']))
    .addOption(onlyOnce('-f, --file <file>', 'a file of statements').conflicts('base64'))
    .addOption(onlyOnce('--base64 <text>', 'the statements, in Base64'))
    .addOption(new Option('--format <format>', 'how results are printed').choices(FORMATS).default('table'))
    .action(async (options: SqlOptions) => finish(await (await import('./commands/sql.js')).sql(options)));

  withSessionFlags(program.command('run'))
    .description('run a TypeScript or JavaScript file, with no build step')
    .argument('<script>')
    .argument('[args...]', "the script's arguments; put -- before any that relata would take for its own")
    .allowUnknownOption()
    .action(async (script: string, args: string[], options: RunOptions) =>
      finish(await (await import('./commands/run.js')).run(script, args, options)),
    );

  withVerbose(program.command('conform'))
    .description('run the conformance kit against a connector, and print its report')
    .argument('<harness>', 'the file that tells the kit how to reach the connector')
    .addOption(new Option('--format <format>', 'how the report is printed').choices(['text', 'json']).default('text'))
    .option('--seed <n>', 'the seed of the random checks', wholeNumber)
    .action(async (harness: string, options: { format: 'text' | 'json'; seed?: number }) =>
      finish(await (await import('./commands/conform.js')).conform(harness, options)),
    );

  withVerbose(program.command('new').description('start something from a template').command('connector'))
    .description('write a working connector and its tests into a new folder')
    .argument('<name>')
    .action(async (name: string) => finish(await (await import('./commands/new-connector.js')).newConnector(name)));

  return program;
}

function withVerbose(command: Command): Command {
  return command.option('--verbose', 'print stack traces and the causes of errors');
}

function withSessionFlags(command: Command): Command {
  return withVerbose(command)
    .option('--conf <key=value>', 'a session setting; may be repeated', addSetting)
    .addOption(new Option('--warehouse <dir>').hideHelp())
    .addOption(new Option('--remote <url>').hideHelp());
}

function checkFlags(flags: Record<string, unknown>): void {
  showStacks(flags.verbose === true);
  for (const [flag, advice] of Object.entries(REFUSED_FLAGS)) {
    if (flags[flag] !== undefined) throw new UsageError(`--${flag} is not supported. ${advice}`, 'UNSUPPORTED_FEATURE');
  }
}

// Commander's own error would quote the argument, which may hold a secret.
function addSetting(setting: string, earlier: Record<string, string> = {}): Record<string, string> {
  const equals = setting.indexOf('=');
  if (equals < 1) throw new UsageError('--conf takes key=value, as in --conf spark.sql.session.timeZone=UTC.');
  return { ...earlier, [setting.slice(0, equals).trim()]: setting.slice(equals + 1) };
}

/** By default a second value would replace the first in silence. */
function onlyOnce(flags: string, description: string): Option {
  return new Option(flags, description).argParser((value: string, earlier: string | undefined) => {
    if (earlier === undefined) return value;
    throw new UsageError(`${flags.split(/[ ,]/)[0]} may be given only once. Put semicolons between statements.`);
  });
}

function withoutValues(message: string): string {
  return message.replace(/(unknown option '[^=]*)=[^]*'/, "$1'");
}

function wholeNumber(text: string): number {
  if (/^-?\d{1,15}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('It must be a whole number.');
}

function printVersion(): never {
  const manifest = readFileSync(new URL(import.meta.resolve('relata/package.json')), 'utf8');
  console.log((JSON.parse(manifest) as { version: string }).version);
  process.exit(0);
}
