import { AGGREGATES } from './aggregates.js';
import { ARITHMETIC } from './arithmetic.js';
import { ARRAYS } from './arrays.js';
import { CONDITIONALS } from './conditionals.js';
import type { FunctionRow } from './definition.js';
import { DATE_ARITHMETIC } from './date-arithmetic.js';
import { DATE_TIME } from './date-time.js';
import { FORMATTING } from './formatting.js';
import { JSON_FUNCTIONS } from './json.js';
import { MAPS_AND_STRUCTS } from './maps-and-structs.js';
import { MATH } from './math.js';
import { PATTERNS } from './patterns.js';
import { ROUNDING } from './rounding.js';
import { STRINGS } from './strings.js';
import { MEMBERS } from './members.js';
import { PREDICATES } from './predicates.js';
import { WINDOWS } from './windows.js';

/** Every function, by family. */
export const FAMILIES: Readonly<Record<string, readonly FunctionRow[]>> = {
  'Dates and times': [...DATE_TIME, ...DATE_ARITHMETIC],
  Numbers: [...ARITHMETIC, ...ROUNDING, ...MATH],
  'Conditions and NULL': [...PREDICATES, ...CONDITIONALS],
  'Text and bytes': [...STRINGS, ...FORMATTING],
  Patterns: PATTERNS,
  Arrays: ARRAYS,
  'Maps and structs': [...MAPS_AND_STRUCTS, ...MEMBERS],
  JSON: JSON_FUNCTIONS,
  Aggregates: AGGREGATES,
  'Window functions': WINDOWS,
};

const all = Object.values(FAMILIES).flat();

/** The rows under each name, in the order in which they are tried: those with a `when` first. An alias has its own. */
export const ROWS = new Map<string, FunctionRow[]>();
for (const row of [...all.filter((row) => row.when), ...all.filter((row) => !row.when)]) {
  for (const name of [row.name, ...(row.aliases ?? [])]) ROWS.set(name, [...(ROWS.get(name) ?? []), { ...row, name }]);
}
