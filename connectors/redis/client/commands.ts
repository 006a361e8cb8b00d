/** An argument of a command. Text is sent as UTF-8. */
export type Argument = string | number | Uint8Array;

/** Below this size a loop beats a call into Node. */
const SHORT = 48;
const [CR, LF, DOLLAR, STAR, ZERO] = Buffer.from('\r\n$*0');

/**
 * Commands in the wire format, with no object for each. They are grouped in units: the commands for one key, which go
 * to one server together, and are sent again together if it redirects them.
 */
export class Commands {
  bytes: Buffer;
  length = 0;
  /** For each unit: where it ends, how many commands stand before its end, and where its key is in `bytes`. */
  readonly ends: number[] = [];
  readonly totals: number[] = [];
  readonly keyStarts: number[] = [];
  readonly keyEnds: number[] = [];
  count = 0;

  constructor(capacity: number = 1024) {
    this.bytes = Buffer.allocUnsafe(capacity);
  }

  get units(): number {
    return this.ends.length;
  }

  key(unit: number): Buffer {
    return this.bytes.subarray(this.keyStarts[unit], this.keyEnds[unit]);
  }

  /** Starts a command of this many words, its name included. */
  begin(words: number): this {
    this.count++;
    this.header(STAR, words, 0);
    return this;
  }

  command(...words: readonly Argument[]): this {
    this.begin(words.length);
    for (const word of words) this.word(word);
    return this;
  }

  word(word: Argument): this {
    const bytes = typeof word === 'object' ? word : Buffer.from(String(word));
    return this.slice(bytes, 0, bytes.length);
  }

  slice(source: Uint8Array, start: number, end: number): this {
    this.header(DOLLAR, end - start, end - start + 2);
    this.copy(source, start, end);
    return this.endLine();
  }

  ascii(text: string): this {
    this.header(DOLLAR, text.length, text.length + 2);
    const { bytes } = this;
    let at = this.length;
    for (let i = 0; i < text.length; i++) bytes[at++] = text.charCodeAt(i);
    this.length = at;
    return this.endLine();
  }

  /** Adds a word that is the key of the open unit. */
  keyWord(source: Uint8Array, start: number, end: number): this {
    this.slice(source, start, end);
    this.keyStarts[this.units] = this.length - 2 - (end - start);
    this.keyEnds[this.units] = this.length - 2;
    return this;
  }

  /** Adds what {@link encodeWords} or {@link encodeCommand} gave, which holds the starts of this many commands. */
  encoded(source: Uint8Array, commands: number = 0): this {
    this.count += commands;
    this.reserve(source.length);
    if (source.length > 12) {
      this.bytes.set(source, this.length);
      this.length += source.length;
    } else this.copy(source, 0, source.length);
    return this;
  }

  endUnit(): this {
    this.ends.push(this.length);
    this.totals.push(this.count);
    return this;
  }

  finish(): Buffer {
    return this.bytes.subarray(0, this.length);
  }

  private header(mark: number, size: number, following: number): void {
    this.reserve(16 + following);
    const { bytes } = this;
    let at = this.length;
    bytes[at++] = mark;
    if (size < 10) bytes[at++] = ZERO + size;
    else for (let digits = String(size), i = 0; i < digits.length; i++) bytes[at++] = digits.charCodeAt(i);
    this.length = at;
    this.endLine();
  }

  private endLine(): this {
    this.bytes[this.length++] = CR;
    this.bytes[this.length++] = LF;
    return this;
  }

  private copy(source: Uint8Array, start: number, end: number): void {
    const { bytes } = this;
    let at = this.length;
    this.length += end - start;
    if (end - start > SHORT) bytes.set(new Uint8Array(source.buffer, source.byteOffset + start, end - start), at);
    else for (let i = start; i < end; i++) bytes[at++] = source[i];
  }

  private reserve(size: number): void {
    if (this.length + size <= this.bytes.length) return;
    const larger = Buffer.allocUnsafe((this.length + size) * 2);
    this.bytes.copy(larger, 0, 0, this.length);
    this.bytes = larger;
  }
}

export function encodeWords(...words: readonly Argument[]): Buffer {
  return words.reduce((out: Commands, word) => out.word(word), new Commands(64)).finish();
}

/** A command, or with `more` the start of one that has that many more words. */
export function encodeCommand(words: readonly Argument[], more: number = 0): Buffer {
  const out = new Commands(64).begin(words.length + more);
  return out.encoded(encodeWords(...words)).finish();
}
