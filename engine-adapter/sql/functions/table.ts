import { AGGREGATES } from './aggregates.js';
import { ARITHMETIC } from './arithmetic.js';
import { CONDITIONALS } from './conditionals.js';
import type { FunctionRow } from './definition.js';
import { MEMBERS } from './members.js';
import { PREDICATES } from './predicates.js';
import { WINDOWS } from './windows.js';

/** Every function, by family. Of the rows that share a name, the earlier is tried first. */
export const FAMILIES: Readonly<Record<string, readonly FunctionRow[]>> = {
  Arithmetic: ARITHMETIC,
  Predicates: PREDICATES,
  'Conditions and NULL': CONDITIONALS,
  'Arrays, maps and structs': MEMBERS,
  Aggregates: AGGREGATES,
  'Window functions': WINDOWS,
};

/** The rows under each name. An alias has rows of its own. */
export const ROWS = new Map<string, FunctionRow[]>();
for (const row of Object.values(FAMILIES).flat()) {
  for (const name of [row.name, ...(row.aliases ?? [])]) ROWS.set(name, [...(ROWS.get(name) ?? []), { ...row, name }]);
}
