import { nameParts } from '../../engine-adapter/dataframe/table-name.js';
import { parseExpression, parseStatement } from '../../engine-adapter/sql/parser/index.js';
import { RelataError } from '../../sdk/errors.js';
import type { SaveMode } from '../../sdk/write.js';
import type { Place } from './place.js';

/** The flags of `relata copy`, as docs/copy.md describes them. */
export interface CopyFlags {
  readonly from?: string;
  readonly fromFormat?: string;
  readonly fromOption?: Readonly<Record<string, string>>;
  readonly query?: string;
  readonly to?: string;
  readonly toFormat?: string;
  readonly toOption?: Readonly<Record<string, string>>;
  readonly allTables?: boolean;
  readonly exclude?: string;
  readonly columns?: string;
  readonly where?: string;
  readonly splitBy?: string;
  readonly mode?: SaveMode;
  readonly upsert?: boolean;
  readonly key?: string;
  readonly incremental?: string;
  readonly state?: string;
}

/** Flags that fit together. */
export interface CopyRequest {
  readonly from: Place | { readonly query: string };
  readonly to: Place;
  /** Set when the two places are namespaces. */
  readonly allTables?: { readonly exclude: readonly string[] };
  readonly columns?: readonly string[];
  readonly where?: string;
  readonly splitBy?: string;
  readonly mode: SaveMode;
  readonly upsert: boolean;
  readonly key?: readonly string[];
  readonly incremental?: { readonly column: string; readonly stateFile: string };
}

type Flag = keyof CopyFlags;

const NEEDS: readonly (readonly [Flag, Flag])[] = [
  ['incremental', 'state'],
  ['state', 'incremental'],
  ['exclude', 'allTables'],
];
const EXCLUDES: Partial<Record<Flag, readonly Flag[]>> = {
  query: ['from', 'fromFormat', 'fromOption', 'splitBy', 'allTables'],
  allTables: ['columns', 'where', 'splitBy', 'key', 'incremental'],
};
const LIST_ITEM = /\s*(?:`((?:[^`]|``)+)`|([^,`\s](?:[^,`]*[^,`\s])?))\s*(,|$)/y;

/** Checks all that can be checked with no store at hand. */
export function toRequest(flags: CopyFlags): CopyRequest {
  checkCombination(flags);
  const { query, where, splitBy, upsert = false, incremental, state } = flags;
  // A session would run a command at once.
  if (query !== undefined && parseStatement(query).kind !== 'query')
    throw wrong('--query takes a query, not a command.');
  if (where !== undefined) parseExpression(where);
  const mode = flags.mode ?? (upsert || incremental ? 'append' : 'errorifexists');
  if (incremental && mode !== 'append') throw wrong(`--incremental adds rows, so --mode cannot be ${mode}.`);
  return {
    from: query === undefined ? placeOf('from', flags.from, flags.fromFormat, flags.fromOption) : { query },
    to: placeOf('to', flags.to, flags.toFormat, flags.toOption),
    allTables: flags.allTables ? { exclude: namesIn(flags, 'exclude') ?? [] } : undefined,
    columns: namesIn(flags, 'columns'),
    key: namesIn(flags, 'key'),
    incremental: incremental ? { column: incremental, stateFile: state! } : undefined,
    ...{ where, splitBy, mode, upsert },
  };
}

function checkCombination(flags: CopyFlags): void {
  const given = (flag: Flag): boolean => flags[flag] !== undefined;
  for (const flag of Object.keys(flags) as Flag[]) {
    // An unset shell variable must not turn a filter or a mark off.
    if (typeof flags[flag] === 'string' && flags[flag].trim() === '') throw wrong(`${spell(flag)} is empty.`);
    const other = given(flag) ? EXCLUDES[flag]?.find(given) : undefined;
    if (other) throw wrong(`${spell(flag)} cannot be used with ${spell(other)}.`);
  }
  for (const [flag, needed] of NEEDS) {
    if (given(flag) && !given(needed)) throw wrong(`${spell(flag)} needs ${spell(needed)}.`);
  }
  if (flags.allTables && given('from') && given('fromFormat')) {
    throw wrong('--all-tables takes a catalog in --from, or --from-format with its options, but not both.');
  }
  for (const side of flags.allTables || given('query') ? (['to'] as const) : (['from', 'to'] as const)) {
    const name = flags[side];
    if (flags.allTables || name === undefined || given(`${side}Format`) || nameParts(name).length > 1) continue;
    throw wrong(`--${side} takes catalog.table, or a path together with --${side}-format.`);
  }
}

function placeOf(side: string, name?: string, format?: string, options: Place['options'] = {}): Place {
  if (format !== undefined) return { format, path: name, options };
  if (name !== undefined) return { table: nameParts(name), options };
  throw wrong(`Give --${side} or --${side}-format${side === 'from' ? ', or --query' : ''}.`);
}

/** Commas divide the names, and backticks protect one. */
function namesIn(flags: CopyFlags, flag: 'columns' | 'key' | 'exclude'): string[] | undefined {
  const text = flags[flag];
  if (text === undefined) return undefined;
  const names: string[] = [];
  const item = new RegExp(LIST_ITEM);
  for (let match = item.exec(text); match; match = item.exec(text)) {
    names.push(match[2] ?? match[1].replaceAll('``', '`'));
    if (match[3] === '') return names;
  }
  throw wrong(`${spell(flag)} takes names with commas between. Put backticks around one with a comma or a backtick.`);
}

function spell(flag: Flag): string {
  return `--${flag.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`)}`;
}

function wrong(message: string): RelataError {
  return new RelataError('INVALID_ARGUMENT', message);
}
