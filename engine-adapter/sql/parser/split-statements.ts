import { tokenize, type Token } from './tokens.js';

export interface StatementText {
  /** From the first token up to the semicolon, or to the end of the script. */
  readonly text: string;
  /** Where the text starts in the script: the line from 1, and the position in it from 0. */
  readonly line: number;
  readonly position: number;
  /** False for a last statement with no semicolon, which may have stopped inside a quote or a comment. */
  readonly terminated: boolean;
}

/** The statements of a script. Those that hold nothing but blanks and comments are left out. */
export function splitStatements(script: string): StatementText[] {
  const statements: StatementText[] = [];
  let first: Token | undefined;
  for (const token of tokenize(script)) {
    const terminated = token.key === ';';
    if (!terminated && token.kind !== 'end') first ??= token;
    else if (first) {
      statements.push({ text: script.slice(first.offset, token.offset), ...first.at, terminated });
      first = undefined;
    }
  }
  return statements;
}
