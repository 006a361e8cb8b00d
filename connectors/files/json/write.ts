import { columnReader, formatValue, type DataType, type Field, type Row, type Value } from '../../../sdk/index.js';
import type { FileOutput, FileTable } from '../file-format.js';
import { textOutput } from '../text/text-output.js';
import { textFormatter, type TextFormatter } from '../values/format-text.js';
import type { JsonOptions } from './options.js';

export function jsonOutput({ schema: { fields }, options, context }: FileTable<JsonOptions>): Promise<FileOutput> {
  const objectOf = (members: readonly Field[]): ((valueAt: (i: number) => Value) => string) => {
    const keys = members.map(({ name }) => `${JSON.stringify(name)}:`);
    const encoders = members.map(({ type }) => encoderOf(type));
    return (valueAt) => {
      let text = '';
      for (let i = 0; i < keys.length; i++) {
        const value = valueAt(i);
        if (value !== null || !options.ignoreNullFields)
          text += (text === '' ? '' : ',') + keys[i] + encoders[i](value);
      }
      return `{${text}}`;
    };
  };

  const encoderOf = (type: DataType): TextFormatter => {
    const encode = presentEncoderOf(type);
    return (value) => (value === null ? 'null' : encode(value));
  };

  const presentEncoderOf = (type: DataType): TextFormatter => {
    const format = textFormatter(type, options, context.timeZone);
    switch (type.kind) {
      case 'string':
      case 'date':
      case 'timestamp':
      case 'timestamp_ntz':
        return (value) => JSON.stringify(format(value));
      case 'float':
      case 'double':
        return (value) => (Number.isFinite(value) ? format(value) : `"${format(value)}"`);
      case 'binary':
        return (value) => `"${Buffer.from(value as Uint8Array).toString('base64')}"`;
      case 'array': {
        const element = encoderOf(type.element);
        return (value) => `[${(value as Value[]).map(element).join(',')}]`;
      }
      case 'map': {
        const encode = encoderOf(type.value);
        const entry = ([key, value]: [Value, Value]): string =>
          `${JSON.stringify(formatValue(key, type.key))}:${encode(value)}`;
        return (value) => `{${Array.from(value as Map<Value, Value>, entry).join(',')}}`;
      }
      case 'struct': {
        const object = objectOf(type.fields);
        return (value) => object((i) => (value as Row)[type.fields[i].name]);
      }
      default:
        return format;
    }
  };

  const object = objectOf(fields);
  return textOutput('.json', options, (batch) => {
    const readers = fields.map(({ type }, i) => columnReader(batch.data.children[i], type));
    return (row) => object((i) => readers[i](row));
  });
}
