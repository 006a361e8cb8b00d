import { isUtf8 } from 'node:buffer';
import { readFileSync } from 'node:fs';
import { messageOf } from '../../sdk/errors.js';
import { UsageError } from './report.js';

const ADVICE = 'Save it as UTF-8.';

/** The text of a SQL script or a properties file in UTF-8 or UTF-16. A legacy code page is refused, since a guess could alter a string. */
export function decodeScript(bytes: Buffer, name: string): string {
  const text = decode(bytes, name);
  if (text.includes('\0')) throw notText(`${name} is not text: it has NUL bytes. ${ADVICE}`);
  // Where line ends are mixed, a carriage return is more likely a character of some string.
  return /(?<!\r)\n/.test(text) ? text : text.replace(/\r\n?/g, '\n');
}

export function decodeBase64(text: string): Buffer {
  const digits = text.replace(/\s/g, '').replace(/={1,2}$/, '');
  if (/[^\w+/-]/.test(digits) || digits.length % 4 === 1)
    throw new UsageError('The text after --base64 is not Base64.');
  return Buffer.from(digits, 'base64');
}

function decode(bytes: Buffer, name: string): string {
  const encoding = utf16Order(bytes) ?? 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    if (encoding !== 'utf-8') throw notText(`${name} is not valid UTF-16 or UTF-8 text. ${ADVICE}`);
    const lines = bytes.toString('latin1').split('\n');
    const line = lines.findIndex((each) => !isUtf8(Buffer.from(each, 'latin1'))) + 1;
    throw notText(`Line ${line} of ${name} is not valid UTF-8 text. ${ADVICE}`);
  }
}

/** By the byte-order mark, or else by the zero byte of the first character, which is ASCII. */
function utf16Order([first, second]: Buffer): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return 'utf-16le';
  return (first === 0xfe && second === 0xff) || (first === 0 && second > 0) ? 'utf-16be' : undefined;
}

function notText(message: string): UsageError {
  return new UsageError(message, 'INVALID_ENCODING');
}

/** A file that a flag names. */
export function readGivenFile(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch (error) {
    const reasons: Record<string, string> = { ENOENT: 'there is no such file', EISDIR: 'it is a folder' };
    const reason = reasons[(error as NodeJS.ErrnoException).code ?? ''] ?? messageOf(error);
    throw new UsageError(`Cannot read ${file}: ${reason}.`);
  }
}
