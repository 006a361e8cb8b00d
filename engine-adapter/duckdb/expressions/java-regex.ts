// Spark's regular expressions are Java's, and DuckDB's are RE2's. What RE2 lacks or reads otherwise is rewritten or refused.
import { RelataError, unsupported } from '../../../sdk/errors.js';

export interface Regex {
  /** In RE2's syntax. */
  readonly source: string;
  readonly groups: number;
  readonly matchesEmpty: boolean;
  /** Whether it looks at what comes before a match, with `^` or `\b`. */
  readonly looksBack: boolean;
  /** Text on which the two engines would differ: an RE2 pattern that finds it, and its description. */
  readonly hazards: ReadonlyMap<string, string>;
}

interface Piece {
  readonly source: string;
  readonly matchesEmpty: boolean;
}

const LINE_END = String.raw`\n\r\x{85}\x{2028}\x{2029}`;
const POSIX = new Set([
  'Lower',
  'Upper',
  'ASCII',
  'Alpha',
  'Digit',
  'Alnum',
  'Punct',
  'Graph',
  'Print',
  'Blank',
  'Cntrl',
  'XDigit',
  'Space',
]);
const CLASS_ESCAPES: Record<string, string> = {
  d: '\\d',
  D: '\\D',
  w: '\\w',
  W: '\\W',
  s: '[:space:]',
  S: '[:^space:]',
};
const CONTROL_ESCAPES: Record<string, number> = { t: 9, n: 10, f: 12, r: 13, a: 7, e: 27 };
const MOST_REPEATS = 1000;
const MOST_DEPTH = 100;

const spellCharacter = (code: number): string =>
  /\w/.test(String.fromCodePoint(code)) ? String.fromCodePoint(code) : `\\x{${code.toString(16)}}`;
const solid = (source: string): Piece => ({ source, matchesEmpty: false });
const assertion = (source: string): Piece => ({ source, matchesEmpty: true });

/** With `onlyTested`, the caller asks whether there is a match, and not what it holds. */
export function translateRegex(pattern: string, onlyTested = false): Regex {
  return new RegexReader(pattern, onlyTested).read();
}

class RegexReader {
  private rest: string;
  private groups = 0;
  private looksBack = false;
  private flags = { dotAll: false, ignoreCase: false };
  private readonly hazards = new Map<string, string>();

  constructor(
    private readonly pattern: string,
    private readonly onlyTested: boolean,
  ) {
    this.rest = pattern.replace(
      /\\Q(.*?)(?:\\E|$)|\\./gsu,
      (all, quoted?: string) => quoted?.replace(/\W/gu, '\\$&') ?? all,
    );
  }

  read(): Regex {
    const { source, matchesEmpty } = this.choice(0);
    if (this.rest !== '') this.invalid('a ")" has no "("');
    return { source, matchesEmpty, groups: this.groups, looksBack: this.looksBack, hazards: this.hazards };
  }

  private choice(depth: number): Piece {
    if (depth > MOST_DEPTH) this.refuse(`More than ${MOST_DEPTH} levels of groups`);
    const options: Piece[] = [];
    do {
      const pieces: Piece[] = [];
      while (!/^(?:[|)]|$)/.test(this.rest)) pieces.push(this.repeated(this.atom(depth)));
      options.push({
        source: pieces.map((piece) => piece.source).join(''),
        matchesEmpty: pieces.every((piece) => piece.matchesEmpty),
      });
    } while (this.take(/^\|/));
    return {
      source: options.map((option) => option.source).join('|'),
      matchesEmpty: options.some((option) => option.matchesEmpty),
    };
  }

  private repeated(atom: Piece): Piece {
    const match = this.take(/^(?:([*?])|\+|\{(\d+)(?:,(\d*))?\})([?+]?)/);
    if (!match) return atom;
    const [text, optional, least = '1', most = least, manner] = match;
    if (manner === '+') this.refuse('A possessive quantifier');
    if (most !== '' && Number(most) < Number(least)) this.invalid('a repetition ends below its start');
    if (Math.max(Number(least), Number(most)) > MOST_REPEATS) this.refuse(`A repetition above ${MOST_REPEATS}`);
    if (atom.matchesEmpty && optional !== '?' && !this.onlyTested) this.refuse('Repeating what may be empty');
    return { source: atom.source + text, matchesEmpty: atom.matchesEmpty || !!optional || Number(least) === 0 };
  }

  private atom(depth: number): Piece {
    if (this.take(/^\(/)) return this.group(depth);
    if (this.take(/^\[/)) return this.characterClass();
    if (this.take(/^\./)) return solid(this.flags.dotAll ? '(?s:.)' : `[^${LINE_END}]`);
    if (this.take(/^\\z/)) return assertion('\\z');
    if (this.take(/^(?:\$|\\Z)/)) {
      if (this.onlyTested && depth === 0 && /^(?:\||$)/.test(this.rest))
        return assertion(`(?:\\r\\n|[${LINE_END}])?\\z`);
      this.hazards.set(`[${LINE_END}]\\z`, '"$" on text that ends in a line break');
      return assertion('\\z');
    }
    const behind = this.take(/^(?:\^|\\[AbB])/)?.[0];
    if (behind) {
      this.looksBack = true;
      if (/b/i.test(behind))
        this.hazards.set(String.raw`[^\x00-\x7f\p{P}\p{S}\p{Z}]`, '"\\b" on text with letters outside ASCII');
      return assertion(behind);
    }
    if (/^\{\d/.test(this.rest)) this.refuse('A repetition of a repetition');
    if (/^[*+?{]/.test(this.rest)) this.invalid(`"${this.rest[0]}" has nothing to repeat`);
    const set = this.namedSet();
    return solid(set ? `[${set}]` : spellCharacter(this.character()));
  }

  private group(depth: number): Piece {
    if (/^\?<?[=!]/.test(this.rest)) this.refuse('Look-ahead or look-behind');
    if (this.rest.startsWith('?>')) this.refuse('An atomic group');
    const outer = this.flags;
    const [, letters, end] = this.take(/^\?([a-zA-Z-]*)([:)])/) ?? [];
    if (letters) {
      if (/[^is]/.test(letters)) this.refuse(`The flag group "(?${letters})"`);
      this.flags = {
        dotAll: outer.dotAll || letters.includes('s'),
        ignoreCase: outer.ignoreCase || letters.includes('i'),
      };
      if (this.flags.ignoreCase)
        this.hazards.set(String.raw`[\x{17f}\x{212a}]`, '"(?i)" on text with a long s or a kelvin sign');
    }
    if (end === ')') return assertion(letters ? `(?${letters})` : '');
    if (!end) this.groups++;
    this.take(/^\?<[a-zA-Z][a-zA-Z\d]*>/);
    const inner = this.choice(depth + 1);
    if (!this.take(/^\)/)) this.invalid('a "(" is not closed');
    this.flags = outer;
    return { ...inner, source: `(${end ? `?${letters}:` : ''}${inner.source})` };
  }

  private characterClass(): Piece {
    const negation = this.take(/^\^/) ? '^' : '';
    let members = '';
    while (members === '' || !this.take(/^\]/)) {
      if (/^(?:\[|&&)/.test(this.rest)) this.refuse('A union or intersection of character classes');
      members += this.namedSet() ?? this.range();
    }
    return solid(`[${negation}${members}]`);
  }

  private range(): string {
    const first = this.character();
    if (!this.take(/^-(?![\][])/)) return spellCharacter(first);
    if (/^\\[dDsSwWpP]/.test(this.rest)) this.invalid('a range ends in a class');
    const last = this.character();
    if (last < first) this.invalid('a range ends below its start');
    return `${spellCharacter(first)}-${spellCharacter(last)}`;
  }

  /** What `\d` or `\p{...}` stands for, as it is written inside brackets. */
  private namedSet(): string | undefined {
    const simple = this.take(/^\\([dDsSwW])/);
    if (simple) return CLASS_ESCAPES[simple[1]];
    const [text, letter, braced, name = braced] = this.take(/^\\([pP])(?:\{([^}]*)\}|(\w))/) ?? [];
    if (!text) return undefined;
    if (this.flags.ignoreCase) this.refuse(`"${text}" with "(?i)"`);
    if (POSIX.has(name)) return `[:${letter === 'P' ? '^' : ''}${name.toLowerCase()}:]`;
    const known =
      /^(?:Is)?(L[ultmo]?|M[nce]?|N[dlo]?|P[cdseifo]?|S[mcko]?|Z[slp]?|C[cf])$|^Is(Han|Latin|Greek|Cyrillic|Arabic|Hebrew|Hiragana|Katakana|Hangul|Thai)$/.exec(
        name,
      );
    return known ? `\\${letter}{${known[1] ?? known[2]}}` : this.refuse(`The class "${text}"`);
  }

  private character(): number {
    const code = this.codePoint();
    const text = String.fromCodePoint(code);
    if (code >= 0xd800 && code <= 0xdfff) this.refuse('A surrogate');
    if (this.flags.ignoreCase && code > 0x7f && text.toLowerCase() !== text.toUpperCase())
      this.refuse('"(?i)" with a letter outside ASCII');
    return code;
  }

  private codePoint(): number {
    const hex = this.take(/^\\(?:x([\da-fA-F]{2})|u([\da-fA-F]{4})|x\{([\da-fA-F]{1,5})\})/);
    if (hex) return parseInt(hex[1] ?? hex[2] ?? hex[3], 16);
    const [, escape, character] = this.take(/^(?:(\\)|(?!\\))(.)/su) ?? this.invalid('it ends too soon');
    if (!escape || !/[a-zA-Z\d]/.test(character)) return character.codePointAt(0)!;
    return (
      CONTROL_ESCAPES[character] ?? this.refuse(/[1-9k]/.test(character) ? 'A back-reference' : `"\\${character}"`)
    );
  }

  private take(token: RegExp): RegExpExecArray | null {
    const match = token.exec(this.rest);
    if (match) this.rest = this.rest.slice(match[0].length);
    return match;
  }

  private refuse(feature: string): never {
    throw unsupported(`${feature} in a regular expression ("${this.pattern}")`);
  }

  private invalid(reason: string): never {
    throw new RelataError(
      'INVALID_PARAMETER_VALUE.PATTERN',
      `"${this.pattern}" is not a valid regular expression: ${reason}.`,
    );
  }
}
