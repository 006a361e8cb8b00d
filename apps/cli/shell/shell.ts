import { createInterface, type Interface } from 'node:readline';
import { splitStatements } from '../../../engine-adapter/sql/parser/index.js';
import type { Session } from '../../../index.js';
import { cancelled } from '../interruption.js';
import { say } from '../report.js';
import type { StatementRunner } from '../statement-runner.js';
import { complete } from './completion.js';
import { History } from './history.js';

const PROMPT = 'relata> ';
const CONTINUED = '      > ';
const QUIT = /^\s*(exit|quit)[\s;]*$/i;

/** Reads and runs statements until the user leaves or `stop` is aborted. */
export function shell(session: Session, runner: StatementRunner, stop: AbortSignal): Promise<void> {
  return new Shell(session, runner, stop).run();
}

class Shell {
  private readonly history = new History();
  private readonly terminal: Interface;
  /** Lines that were typed or pasted while a statement ran. */
  private readonly waiting: string[] = [];
  /** Readline's own list of lines to recall. */
  private recalled: string[] = [];
  private unfinished = '';
  private running: AbortController | undefined;
  private closed = false;
  private wake: (() => void) | undefined;

  constructor(
    session: Session,
    private readonly runner: StatementRunner,
    stop: AbortSignal,
  ) {
    this.terminal = createInterface({
      input: process.stdin,
      output: process.stderr,
      history: [...this.history.entries],
      historySize: History.SIZE,
      completer: (line: string, done: (error: null, result: [string[], string]) => void) =>
        void complete(session, line, this.unfinished + this.terminal.line).then((result) => done(null, result)),
    });
    // Readline would remember each line. It is whole statements that are worth recalling.
    this.terminal.on('history', (lines) => (this.recalled = lines).splice(0, Infinity, ...this.history.entries));
    this.terminal.on('line', (line) => {
      this.waiting.push(line);
      this.wake?.();
    });
    this.terminal.on('close', () => {
      this.closed = true;
      this.wake?.();
    });
    this.terminal.on('SIGINT', () => this.cancel());
    stop.addEventListener('abort', () => {
      this.cancel();
      this.terminal.close();
    });
  }

  async run(): Promise<void> {
    say('End each statement with ";". Tab completes, Ctrl-C cancels, and Ctrl-D or "exit" leaves.');
    for (let line = await this.nextLine(); line !== undefined; line = await this.nextLine()) {
      if (this.unfinished === '' && QUIT.test(line)) break;
      await this.take(line);
    }
    if (this.closed) say(this.unfinished === '' ? '' : '\nThe last statement had no ";", and was not run.');
    this.terminal.close();
  }

  private async nextLine(): Promise<string | undefined> {
    if (this.waiting.length === 0 && !this.closed) {
      this.terminal.setPrompt(this.unfinished === '' ? PROMPT : CONTINUED);
      this.terminal.prompt(true);
      await new Promise<void>((resolve) => (this.wake = resolve));
    }
    return this.waiting.shift();
  }

  private async take(line: string): Promise<void> {
    const statements = splitStatements(`${this.unfinished}${line}\n`);
    this.unfinished = statements.at(-1)?.terminated === false ? statements.pop()!.text : '';
    for (const { text } of statements) this.history.add(text);
    this.recalled.splice(0, Infinity, ...this.history.entries);
    this.running = new AbortController();
    for (const statement of statements) {
      if (!(await this.runner.run(statement, this.running.signal))) break;
    }
    this.running = undefined;
  }

  /** Ctrl-C stops the running statement, and drops whatever has been typed but not run. */
  private cancel(): void {
    this.waiting.length = 0;
    this.unfinished = '';
    this.terminal.write(null, { ctrl: true, name: 'e' });
    if (!this.running) say('^C');
    this.terminal.setPrompt(this.running ? '' : PROMPT);
    this.terminal.write(null, { ctrl: true, name: 'u' });
    if (this.running?.signal.aborted) {
      this.terminal.close();
      process.kill(process.pid, 'SIGKILL');
    }
    this.running?.abort(cancelled());
  }
}
