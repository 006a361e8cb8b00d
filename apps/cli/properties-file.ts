import { UsageError } from './report.js';

/** One line of a properties file. */
export interface Property {
  readonly key: string;
  readonly value: string;
  /** The value with each `${NAME}` left in place. */
  readonly written: string;
}

const PROPERTY = /^((?:\\.|[^\\\s=:])*)\s*[=:]?\s*(.*)$/s;
/** An escape or a variable. They are found in one pass, so `\${` stays text and a variable's value is never read again. */
const SPECIAL = /\\u[\da-fA-F]{4}|\\.|\$\{[^}]*\}?/gs;
const VARIABLE = /^\$\{(?:env:)?([A-Za-z_]\w*)\}$/;
const ESCAPES: Readonly<Record<string, string>> = { t: '\t', n: '\n', r: '\r', f: '\f' };

/** Reads Java's properties syntax, which is also that of spark-defaults.conf. No error quotes a value. */
export function parseProperties(text: string, file: string, environment: NodeJS.ProcessEnv): Property[] {
  return logicalLines(text).map(({ content, line }) => {
    const refuse = (problem: string, code?: string): never => {
      throw new UsageError(`Line ${line} of ${file}: ${problem}`, code);
    };
    const variable = (reference: string): string => {
      const [, name] = VARIABLE.exec(reference) ?? refuse('write a variable as ${NAME}, or \\${ for those characters.');
      if (Object.hasOwn(environment, name)) return environment[name] ?? '';
      return refuse(`the environment variable ${name} is not set.`, 'MISSING_ENVIRONMENT_VARIABLE');
    };
    const unescape = (escape: string): string => {
      if (escape.length === 6) return String.fromCharCode(parseInt(escape.slice(2), 16));
      // Java drops such a backslash, which turns a Windows path or a password into another.
      return ESCAPES[escape[1]] ?? (/\w/.test(escape[1]) ? refuse('write a backslash as \\\\.') : escape[1]);
    };
    const read = (raw: string, expand: (reference: string) => string): string =>
      raw.replace(SPECIAL, (special) => (special[0] === '$' ? expand(special) : unescape(special)));

    const [, rawKey, rawValue] = PROPERTY.exec(content)!;
    const key = read(rawKey, () => refuse('a key cannot hold a variable.'));
    if (key === '' || rawKey === content) refuse('expected key=value.');
    if (/["']|^--|^export$/.test(key)) refuse('expected key=value, with no quotes, "export" or "--conf".');
    return { key, value: read(rawValue, variable), written: read(rawValue, String) };
  });
}

/** The lines that are no comments, each joined to those that a last backslash adds, less the blanks around it. */
function logicalLines(text: string): { content: string; line: number }[] {
  const lines = text.split(/\r\n?|\n/).map((line) => line.trimStart());
  const found = [];
  for (let i = 0; i < lines.length; i++) {
    if (/^([#!]|$)/.test(lines[i])) continue;
    const line = i + 1;
    let content = lines[i];
    while (endsInEscape(content)) content = content.slice(0, -1) + (lines[++i] ?? '');
    const trimmed = content.trimEnd();
    if (trimmed !== '') found.push({ content: content.slice(0, trimmed.length + +endsInEscape(trimmed)), line });
  }
  return found;
}

function endsInEscape(text: string): boolean {
  let count = 0;
  while (text[text.length - 1 - count] === '\\') count++;
  return count % 2 === 1;
}
