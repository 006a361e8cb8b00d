import { RelataError } from '../errors.js';
import { didYouMean } from '../nearest-names.js';
import type { DataType, Field, Schema } from './data-type.js';
import { parseFields, parseType } from './parse-type.js';

/** A schema as it may be written: Spark's DDL text (`'id bigint not null, name string'`) or a list of fields. */
export type SchemaLike =
  | string
  | {
      readonly fields: readonly {
        readonly name: string;
        readonly type: DataType | string;
        readonly nullable?: boolean;
      }[];
    };

/** Reads a schema in any of its forms. Columns are nullable unless they say otherwise. */
export function toSchema(schema: SchemaLike): Schema {
  if (typeof schema === 'string') return { fields: parseFields(schema) };
  if (!Array.isArray(schema?.fields)) {
    throw new RelataError('INVALID_ARGUMENT', 'A schema is text such as "id int, name string", or { fields: [...] }.');
  }
  return {
    fields: schema.fields.map(({ name, type, nullable = true }) => ({
      name,
      type: typeof type === 'string' ? parseType(type) : type,
      nullable,
    })),
  };
}

/** The DDL text of a schema, which {@link toSchema} reads back. */
export function schemaToString(schema: Schema): string {
  return schema.fields
    .map((field) => `${quoteName(field.name)} ${typeToDdl(field.type)}${field.nullable ? '' : ' not null'}`)
    .join(', ');
}

function typeToDdl(type: DataType): string {
  if (type.kind === 'array') return `array<${typeToDdl(type.element)}>`;
  if (type.kind === 'map') return `map<${typeToDdl(type.key)},${typeToDdl(type.value)}>`;
  return type.kind === 'struct' ? `struct<${schemaToString(type)}>` : String(type);
}

/** A name as SQL needs it: in backticks unless it is a plain word. */
export function quoteName(name: string): string {
  return /^[A-Za-z_]\w*$/.test(name) ? name : `\`${name.replaceAll('`', '``')}\``;
}

export function sameName(a: string, b: string): boolean {
  return a === b || a.toLowerCase() === b.toLowerCase();
}

/** The field of that name, letter case ignored unless two names differ by nothing else. Throws `COLUMN_NOT_FOUND`. */
export function fieldNamed(schema: Schema, name: string): Field {
  const exact = schema.fields.find((field) => field.name === name);
  if (exact) return exact;
  const matches = schema.fields.filter((field) => sameName(field.name, name));
  if (matches.length === 1) return matches[0];
  const advice = didYouMean(
    name,
    schema.fields.map((field) => field.name),
  );
  throw new RelataError('COLUMN_NOT_FOUND', `There is no column "${name}".${advice}`, { column: name });
}

/** The first name that stands twice, letter case ignored. */
export function repeatedName(names: readonly string[]): string | undefined {
  const seen = new Set<string>();
  return names.find((name) => seen.size === seen.add(name.toLowerCase()).size);
}
