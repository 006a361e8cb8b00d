import { batchFromRows } from '../../sdk/batches/batch-builder.js';
import { RelataError } from '../../sdk/errors.js';
import { toSchema, type SchemaLike } from '../../sdk/types/schema.js';
import type { Plan } from '../plan/logical-plan.js';
import { fieldsOf } from './literal.js';

/** The plan of rows that the program holds. They are copied, so later changes to them do not show. */
export function localPlan(rows: readonly object[], given: SchemaLike | undefined): Plan {
  const declared = given === undefined ? undefined : toSchema(given);
  if (!declared && rows.length === 0) {
    throw new RelataError('CANNOT_INFER_EMPTY_SCHEMA', 'A frame of no rows needs a schema, such as "id int".');
  }
  const objects = rows.map((row, i) => {
    if (typeof row !== 'object' || row === null)
      throw new RelataError('INVALID_VALUE', `Row ${i} is not an object or an array.`);
    if (!Array.isArray(row)) return row;
    if (declared && row.length !== declared.fields.length) {
      throw new RelataError(
        'INVALID_VALUE',
        `Row ${i} has ${row.length} values, but the schema has ${declared.fields.length} columns.`,
      );
    }
    return Object.fromEntries(
      row.map((value, position) => [declared?.fields[position].name ?? `_${position + 1}`, value]),
    );
  });
  const schema = declared ?? { fields: fieldsOf(objects) };
  return { kind: 'local', schema, batches: [batchFromRows(schema, objects)] };
}
