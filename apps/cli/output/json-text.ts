import type { DataType } from '../../../sdk/types/data-type.js';
import { formatValue } from '../../../sdk/values/format.js';
import type { Row, Value } from '../../../sdk/values/value.js';

/** A value as JSON. Numbers keep every digit, which `JSON.stringify` cannot do. */
export function jsonText(value: Value, type: DataType): string {
  if (value === null) return 'null';
  switch (type.kind) {
    case 'float':
    case 'double':
      return Number.isFinite(value) ? formatValue(value, type) : `"${value}"`;
    case 'bigint':
    case 'decimal':
      return String(value);
    case 'binary':
      return `"${Buffer.from(value as Uint8Array).toString('base64')}"`;
    case 'array':
      return `[${(value as Value[]).map((element) => jsonText(element, type.element)).join(',')}]`;
    case 'map': {
      const entries = [...(value as Map<Value, Value>)];
      return `{${entries.map(([key, entry]) => `${jsonKey(key, type.key)}:${jsonText(entry, type.value)}`).join(',')}}`;
    }
    case 'struct': {
      const members = type.fields.map(
        (field) => `${JSON.stringify(field.name)}:${jsonText((value as Row)[field.name], field.type)}`,
      );
      return `{${members.join(',')}}`;
    }
    default:
      return JSON.stringify(value);
  }
}

function jsonKey(key: Value, type: DataType): string {
  const text = jsonText(key, type);
  return text.startsWith('"') ? text : JSON.stringify(text);
}
