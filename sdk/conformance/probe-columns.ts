import { RelataError } from '../errors.js';
import { INTEGER_BITS, sameType, type DataType } from '../types/data-type.js';
import { sameName } from '../types/schema.js';
import type { Row } from '../values/value.js';
import { Failure } from './check.js';
import type { TestColumn } from './harness.js';
import { describeError, errorOf, isClearRefusal } from './refusal.js';
import { identity, show } from './rows.js';
import type { Store } from './store.js';
import { Table } from './table.js';

/** Why a column or a value is out: `refused` clearly, excused by a known `limit`, or `broken`. */
export interface Problem {
  readonly kind: 'refused' | 'limit' | 'broken';
  readonly message: string;
  /** Set when the whole row went missing, which may be the fault of the scan and not of the value. */
  readonly lost?: boolean;
}

export interface ColumnProbe<C extends TestColumn> {
  readonly working: readonly C[];
  readonly problems: ReadonlyMap<C, Problem>;
  /** Has the key and the working columns, and holds `rows`. */
  readonly table: Table;
  readonly rows: readonly Row[];
}

interface Attempt {
  readonly message: string;
  readonly column?: string;
  readonly error?: Error;
}

/** Finds the columns that hold an ordinary value. They are tried all in one table, and apart only when that fails. */
export async function probeColumns<C extends TestColumn>(
  store: Store,
  key: readonly TestColumn[],
  candidates: readonly C[],
): Promise<ColumnProbe<C>> {
  const problems = new Map<C, Problem>();
  let last: { table: Table; rows: Row[] } | undefined;

  const attempt = async (columns: readonly C[]): Promise<Attempt | undefined> => {
    let table!: Table;
    let written!: Row[];
    let unfit: Attempt | undefined;
    const error = await errorOf(async () => {
      table = await Table.empty(store, [...key, ...columns]);
      unfit = schemaProblem(table);
      if (!unfit) await table.load((written = table.newRows(1)));
    });
    if (error) return { error, message: describeError(error), column: columnOf(error) };
    if (unfit) return unfit;
    let rows!: Row[];
    const unreadable = await errorOf(async () => (rows = await table.read()));
    if (unreadable) {
      return { message: `A stored row cannot be read: ${describeError(unreadable)}`, column: columnOf(unreadable) };
    }
    const changed = rowProblem(table.asRead(written)[0], rows);
    if (!changed) last = { table, rows };
    return changed;
  };

  const sift = async (columns: readonly C[]): Promise<readonly C[]> => {
    const found = columns.length > 0 ? await attempt(columns) : undefined;
    if (!found) return columns;
    if (store.harness.schema) throw new Failure(found.message);
    const culprit = columns.length === 1 ? columns[0] : columns.find(({ name }) => sameName(name, found.column ?? ''));
    if (!culprit) {
      const half = columns.length >> 1;
      return [...(await sift(columns.slice(0, half))), ...(await sift(columns.slice(half)))];
    }
    problems.set(culprit, problemOf(found.error, found.message, culprit.name));
    return sift(columns.filter((column) => column !== culprit));
  };

  const working = await sift(candidates);
  // Without this, a store that is down would seem to refuse every type, and pass.
  if (working.length === 0) {
    const problem = [...problems.values()].find(({ kind }) => kind === 'broken') ?? problems.get(candidates[0]);
    throw new Failure(problem?.message ?? 'There is no column to try.');
  }
  if (last?.table.spec.fields.length !== key.length + working.length) {
    const found = await attempt(working);
    if (found) throw new Failure(found.message);
  }
  return { working, problems, ...last! };
}

export function problemOf(error: Error | undefined, message: string, column: string): Problem {
  if (isClearRefusal(error, column)) return { kind: 'refused', message };
  return { kind: 'broken', message: error ? `The error does not say what was refused: ${message}` : message };
}

/** How the rows that a write of one row added differ from it. */
export function rowProblem(written: Row, added: readonly Row[]): Attempt | undefined {
  if (added.length !== 1) return { message: `One row was stored, but ${added.length} came back.` };
  const column = Object.keys(written).find((name) => identity(written[name]) !== identity(added[0][name]));
  if (column === undefined) return undefined;
  return { column, message: `${show(written[column])} came back as ${show(added[0][column])}.` };
}

function columnOf(error: Error): string | undefined {
  return error instanceof RelataError ? error.location.column : undefined;
}

function schemaProblem({ spec, schema, columns }: Table): Attempt | undefined {
  for (const { name, type } of spec.fields) {
    const found = schema.fields.find((field) => sameName(field.name, name));
    if (!found) return { column: name, message: `The table has no column "${name}", but ${columns.join(', ')}.` };
    if (!holds(found.type, type)) return { column: name, message: `A ${type} column came back as ${found.type}.` };
  }
  return undefined;
}

/** A store may give a wider type of the same family. */
function holds(wide: DataType, type: DataType): boolean {
  if (sameType(wide, type) || (wide.kind === 'double' && type.kind === 'float')) return true;
  if (wide.kind === 'decimal' && type.kind === 'decimal') {
    return wide.scale >= type.scale && wide.precision - wide.scale >= type.precision - type.scale;
  }
  return (INTEGER_BITS[wide.kind] ?? 0) > (INTEGER_BITS[type.kind] ?? Infinity);
}
