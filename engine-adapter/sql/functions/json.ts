import { duckString } from '../../../sdk/duckdb/sql-text.js';
import { unsupported } from '../../../sdk/errors.js';
import { types } from '../../../sdk/types/data-type.js';
import { refuse } from '../../duckdb/expressions/errors.js';
import { share } from '../../duckdb/expressions/share.js';
import { toText } from '../../duckdb/expressions/to-text.js';
import type { FunctionRow, SqlCall } from './definition.js';
import { constant, NULLABLE, scalar } from './rows.js';

const STEP = /\.([^.[]+)|\['([^']+)'\]|\[(\d+|\*)\]/gy;
const WITHOUT_STRINGS = String.raw`'"(?:[^"\\]|\\.)*"', '""', 'g'`;

/**
 * `sql` for text that is JSON, NULL for other text. Spark also reads single quotes, raw line breaks in strings and text
 * after the value, which we refuse; DuckDB also reads NaN and a last comma, which Spark does not.
 */
function ifJson(text: string, sql: string): string {
  const lax = String.raw`regexp_matches(regexp_replace(${text}, ${WITHOUT_STRINGS}), '(?i),\s*[\]}]|nan|inf')`;
  const error = `CASE WHEN regexp_matches(${text}, '^\\s*[\\[{]') THEN ${String.raw`regexp_matches(${text}, '[{\[,:]\s*''|[\]}]\s*[^\s,\]}"]') OR json_valid(regexp_replace(${text}, '[\x00-\x1f]', ' ', 'g'))`} END`;
  return `CASE WHEN json_valid(${text}) THEN CASE WHEN NOT ${lax} THEN ${sql} END WHEN ${error} THEN ${refuse("JSON that is not standard, as in '{}',", text)} END`;
}

function getJsonObject([text]: string[], { args, zone }: SqlCall): string {
  const path = constant<string>(args[1], 'A JSON path');
  const steps = [...(path?.slice(1).matchAll(STEP) ?? [])];
  if (path !== `$${steps.map(([step]) => step).join('')}`) return 'NULL';
  const spelled = steps.map(([, name, quoted, index]) => {
    const key = name ?? quoted ?? index;
    if (/^\*$|["\\]/.test(key)) throw unsupported(`A wildcard, quote or backslash in the JSON path "${path}"`);
    return index ? `[${index}]` : `."${key}"`;
  });
  const value = share([`json_extract(${text}, ${duckString(`$${spelled.join('')}`)})`], (json) => {
    const printed = `CAST(${json} AS VARCHAR)`;
    const isFraction = `regexp_full_match(${printed}, '-?\\d+[.e].*')`;
    const hasExponent = String.raw`regexp_matches(regexp_replace(${printed}, ${WITHOUT_STRINGS}), '\d{8}\.|\de|\b0\.000')`;
    return `CASE WHEN ${printed} = 'null' THEN ${steps.length === 0 || steps.at(-1)![3] ? "'null'" : 'NULL'}
      WHEN starts_with(${printed}, '"') THEN json_extract_string(${json}, '$')
      WHEN ${isFraction} THEN ${toText(`CAST(${printed} AS DOUBLE)`, types.double, zone)}
      WHEN ${hasExponent} THEN ${refuse('Extracting a JSON array or object that holds a very large or small fraction')}
      ELSE ${printed} END`;
  });
  return ifJson(text, value);
}

export const JSON_FUNCTIONS: readonly FunctionRow[] = [
  scalar('get_json_object', 'string!, string!', types.string, getJsonObject, NULLABLE),
  scalar(
    'json_array_length',
    'string!',
    types.int,
    ifJson('$0', "CASE WHEN json_type($0) = 'ARRAY' THEN json_array_length($0) END"),
    NULLABLE,
  ),
  scalar(
    'json_object_keys',
    'string!',
    types.array(types.string),
    ifJson('$0', "CASE WHEN json_type($0) = 'OBJECT' THEN json_keys($0) END"),
    NULLABLE,
  ),
];
