import {
  columnReader,
  createBatch,
  createColumnBuilder,
  RelataError,
  toSchema,
  types,
  z,
  type Schema,
} from '../../../sdk/index.js';
import type { FileFormat } from '../file-format.js';
import { characterOptions, fileOptions, REFUSED_FOR_FILES, refusing } from '../options.js';
import { fileRanges } from './ranges.js';
import { textOutput } from './text-output.js';
import { readText, type FileRange } from './text-window.js';

export const ownTextOptions = z.object({
  wholetext: z.boolean().default(false).describe('Read: a row a file, not a row a line.'),
});
const options = z.object({ ...fileOptions.shape, ...characterOptions.shape, ...ownTextOptions.shape });

export const textFormat: FileFormat<z.output<typeof options>> = {
  name: 'text',
  options: refusing(options, REFUSED_FOR_FILES),
  schema: toSchema('value string'),

  scan: (table) => ({
    async partitions() {
      checkSchema(table.schema);
      return (await fileRanges(table, !table.options.wholetext)).map((range) => ({ ...range }));
    },
    async *buildScan({ partition, signal }) {
      const column = createColumnBuilder(types.string);
      for await (const text of readText(partition as unknown as FileRange, table.options, signal)) {
        if (!table.options.wholetext) while (text.nextLine()) column.appendBytes(text.bytes, text.start, text.end);
        else if (text.isLast && text.bytes.length > 0) column.appendBytes(text.bytes, text.position, text.bytes.length);
        const rows = column.length;
        yield createBatch(table.schema, [column.finish()], rows);
      }
    },
  }),

  output({ schema, options }) {
    checkSchema(schema);
    return textOutput('.txt', options, (batch) => {
      const read = columnReader(batch.data.children[0], types.string);
      return (row) => (read(row) as string | null) ?? '';
    });
  },
};

function checkSchema({ fields }: Schema): void {
  if (fields.length === 1 && fields[0].type.kind === 'string') return;
  const columns = fields.map(({ name, type }) => `${name} ${type}`).join(', ');
  throw new RelataError('UNSUPPORTED_DATATYPE', `The format text takes one string column, not (${columns}).`);
}
