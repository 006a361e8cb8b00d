import { defineTypeMapping, RelataError, type TypeMappingRow } from '../../sdk/index.js';
import type { CellLayout } from './driver.js';

export interface KuduType extends TypeMappingRow, CellLayout {}

const exact = { equality: 'exact', order: 'exact' } as const;
const rechecked = { equality: 'inexact', order: 'inexact' } as const;
const NAN = 'Kudu has no order for NaN, so a filter that NaN passes, such as `x > 5`, is not pushed.';

// prettier-ignore
export const kuduTypes = defineTypeMapping<KuduType>('Kudu', [
  { store: 'BOOL',            type: 'boolean',   width: 1,  ...exact },
  { store: 'INT8',            type: 'tinyint',   width: 1,  ...exact },
  { store: 'INT16',           type: 'smallint',  width: 2,  ...exact },
  { store: 'INT32',           type: 'int',       width: 4,  ...exact },
  { store: 'INT64',           type: 'bigint',    width: 8,  ...exact },
  { store: 'FLOAT',           type: 'float',     width: 4,  ...rechecked, note: NAN },
  { store: 'DOUBLE',          type: 'double',    width: 8,  ...rechecked, note: 'As FLOAT.' },
  { store: 'DECIMAL32',       type: 'decimal',   width: 4,  ...exact, maxPrecision: 9,  note: 'Up to 9 digits.' },
  { store: 'DECIMAL64',       type: 'decimal',   width: 8,  ...exact, maxPrecision: 18, note: 'Up to 18 digits.' },
  { store: 'DECIMAL128',      type: 'decimal',   width: 16, ...exact, note: 'Up to 38 digits.' },
  { store: 'STRING',          type: 'string',    width: 0,  ...exact },
  { store: 'VARCHAR',         type: 'string',    width: 0,  ...exact, note: 'Writing too long a value is an error.' },
  { store: 'BINARY',          type: 'binary',    width: 0,  ...exact },
  { store: 'DATE',            type: 'date',      width: 4,  ...exact, note: 'Years 1 to 9999.' },
  { store: 'UNIXTIME_MICROS', type: 'timestamp', width: 8,  ...exact, note: 'An instant, the same in every time zone.' },
]);

/** The first and last DATE, in days since 1970. */
export const DATE_LIMITS = [-719_162, 2_932_896] as const;

/** The row of a column's Kudu type. */
export function kuduTypeOf(column: string, store: string | undefined): KuduType {
  const row = kuduTypes.rows.find((each) => each.store === store);
  if (row) return row;
  throw new RelataError('UNSUPPORTED_DATATYPE', `Column "${column}" has a Kudu type that is not supported.`, {
    column,
  });
}
