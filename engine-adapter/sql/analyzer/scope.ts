import { nearestNames } from '../../../sdk/nearest-names.js';
import type { RelataError } from '../../../sdk/errors.js';
import { quoteName, sameName } from '../../../sdk/types/schema.js';
import type { TextPosition } from '../../plan/expression.js';
import type { Plan } from '../../plan/logical-plan.js';
import type { Operator, Query } from '../../plan/operator.js';
import { sqlError } from '../../plan/sql-error.js';
import type { Attribute } from '../../plan/typed-expression.js';
import type { Grouping } from './grouping.js';

/** A column under the names by which it can be reached. */
export interface NamedColumn {
  readonly column: Attribute;
  readonly qualifier?: string;
}

/** The names in reach above an operator. */
export interface Scope {
  /** The result, in order: what `*` gives. */
  readonly visible: readonly NamedColumn[];
  /** The columns that `using` merged away. They answer only to a qualified name. */
  readonly merged?: readonly NamedColumn[];
  /** The scope before the last projection. Sorts and filters may still use its names. */
  readonly before?: Scope;
  /** The aggregation just below, to which a sort or filter may add aggregates. */
  readonly grouping?: Grouping;
  /** The frames that this one was made from, nearest first, for `frame.col(name)`. */
  readonly frames?: Frames;
}

export interface Frames {
  readonly plan: Plan;
  readonly visible: readonly NamedColumn[];
  readonly inputs: readonly Frames[];
}

export interface Analyzed {
  readonly root: Operator;
  readonly scope: Scope;
}

export function columnsOf(scope: Scope): Attribute[] {
  return scope.visible.map(({ column }) => column);
}

export function toQuery({ root, scope }: Analyzed): Query {
  return { root, columns: columnsOf(scope) };
}

export function scopeOf(columns: readonly Attribute[], qualifier?: string): Scope {
  return { visible: columns.map((column) => ({ column, qualifier })) };
}

/** A column, and the parts of the name that are left to pick members of it. */
export interface Match extends NamedColumn {
  readonly members: readonly string[];
}

/** Finds `column.member...` or `qualifier.column.member...`. The column takes the spelling of the reference, as in Spark. */
export function findColumn(scope: Scope, parts: readonly string[], at?: TextPosition): Match | undefined {
  const [first, second] = parts;
  const qualified =
    second === undefined ? [] : qualifiedBy(scope, first).filter(({ column }) => sameName(column.name, second));
  const used = qualified.length > 0 ? 2 : 1;
  const found = used === 2 ? qualified : scope.visible.filter(({ column }) => sameName(column.name, first));
  if (found.length === 0) return undefined;
  if (found.some(({ column }) => column.id !== found[0].column.id)) {
    const message = `The name ${spell(parts.slice(0, used))} is ambiguous. It could be: ${found.map(fullName).join(', ')}.`;
    throw sqlError('AMBIGUOUS_REFERENCE', message, at);
  }
  return { ...found[0], column: { ...found[0].column, name: parts[used - 1] }, members: parts.slice(used) };
}

/** What `qualifier.*` gives. */
export function qualifiedBy(scope: Scope, qualifier: string): NamedColumn[] {
  return [...(scope.merged ?? []), ...scope.visible].filter(
    (named) => named.qualifier && sameName(named.qualifier, qualifier),
  );
}

/** The columns of the nearest uses of a frame: more than one if it is joined with itself. */
export function* usesOfFrame(scope: Scope, plan: Plan): Generator<Scope[]> {
  for (
    let level = scope.frames ? [scope.frames] : [];
    level.length > 0;
    level = level.flatMap(({ inputs }) => inputs)
  ) {
    const uses = level.filter((frames) => frames.plan === plan);
    if (uses.length > 0) yield uses.map(({ visible }) => ({ visible }));
  }
}

export function unresolvedColumn(scope: Scope, parts: readonly string[], at?: TextPosition): RelataError {
  const names = scope.visible.map((named) => (parts.length > 1 ? fullName(named) : quoteName(named.column.name)));
  const nearest = nearestNames(spell(parts), names, 5);
  const message = `There is no column \`${parts.join('.')}\`.`;
  if (nearest.length === 0) return sqlError('UNRESOLVED_COLUMN.WITHOUT_SUGGESTION', message, at);
  return sqlError('UNRESOLVED_COLUMN.WITH_SUGGESTION', `${message} Did you mean one of: ${nearest.join(', ')}?`, at);
}

function fullName({ qualifier, column }: NamedColumn): string {
  return spell(qualifier ? [qualifier, column.name] : [column.name]);
}

function spell(parts: readonly string[]): string {
  return parts.map(quoteName).join('.');
}
