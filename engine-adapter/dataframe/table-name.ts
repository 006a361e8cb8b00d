import { RelataError } from '../../sdk/errors.js';
import { parseColumnName } from '../sql/parser/index.js';

/** The parts of a table's name: dots separate them, and backticks quote one. */
export function nameParts(name: string): readonly string[] {
  const parsed = typeof name === 'string' && name !== '' ? parseColumnName(name) : undefined;
  if (parsed?.kind === 'column') return parsed.parts;
  throw new RelataError('INVALID_ARGUMENT', `"${name}" is not the name of a table or view.`);
}

export function viewName(name: string): string {
  const parts = nameParts(name);
  if (parts.length === 1) return parts[0];
  throw new RelataError(
    'TEMP_VIEW_NAME_TOO_MANY_NAME_PARTS',
    `A temporary view has a name of one part, not "${name}".`,
  );
}
