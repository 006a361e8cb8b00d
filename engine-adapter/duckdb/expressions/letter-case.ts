// DuckDB changes the case of each character by itself into one other. Unicode's full rules, which Spark follows, turn
// some into several (ß into SS) and know a final sigma.
import { share } from './share.js';

/** The blocks that hold every character whose capital is several characters. */
const EXPANDING_BLOCKS = [
  [0xdf, 0x587],
  [0x1e96, 0x1ffc],
  [0xfb00, 0xfb17],
];
const CASED = String.raw`\p{Lu}\p{Ll}\p{Lt}`;
const IGNORABLE = String.raw`\p{Mn}\p{Me}\p{Cf}\p{Lm}\p{Sk}''.:·’`;

let expanding: string[] | undefined;

export const isAscii = (text: string): string => `strlen(${text}) = length(${text})`;
export const characters = (text: string): string => `regexp_extract_all(${text}, '(?s).')`;

export function upperSql(sql: string): string {
  expanding ??= EXPANDING_BLOCKS.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, i) => String.fromCharCode(first + i)),
  ).filter((character) => character.toUpperCase().length > 1);
  const [from, to] = [expanding.join(''), expanding.join(' ').toUpperCase()];
  return share([sql], (text) => {
    const capitals = `list_transform(${characters(text)}, lambda u: coalesce(string_split('${to}', ' ')[instr('${from}', u)], upper(u)))`;
    return `CASE WHEN NOT ${isAscii(text)} AND regexp_matches(${text}, '[${from}]') THEN list_aggregate(${capitals}, 'string_agg', '') ELSE upper(${text}) END`;
  });
}

export function lowerSql(sql: string): string {
  const finalSigma = `([${CASED}][${IGNORABLE}]*)Σ([${IGNORABLE}]*(?:[^${CASED}${IGNORABLE}]|$))`;
  return share([sql], (text) => {
    const prepared = `regexp_replace(replace(${text}, 'İ', 'i\u0307'), '${finalSigma}', '\\1ς\\2', 'g')`;
    return `lower(CASE WHEN ${isAscii(text)} THEN ${text} ELSE ${prepared} END)`;
  });
}
