import {
  defineSource,
  showTable,
  z,
  type Batch,
  type InsertableRelation,
  type Schema,
  type SourceContext,
} from '../../sdk/index.js';

export const consoleOptions = z.object({
  numRows: z.number().int().min(0).default(20).describe('The most rows to print.'),
  truncate: z.boolean().default(true).describe('Whether to cut cells to 20 characters.'),
});

function consoleTable(
  { numRows, truncate }: z.output<typeof consoleOptions>,
  schema: Schema,
  { timeZone }: SourceContext,
): InsertableRelation {
  return {
    schema,
    overwrites: true,
    atomic: true,
    insert(request) {
      const firstRows: Batch[][] = [];
      return {
        repeatable: true,
        createWriter({ partition }) {
          const kept: Batch[] = (firstRows[partition] = []);
          let rows = 0;
          return {
            write(batch) {
              if (rows <= numRows) kept.push(batch);
              rows += batch.numRows;
            },
            commit: () => ({ rows }),
          };
        },
        commit() {
          process.stdout.write(
            showTable(request.schema, firstRows.flat(), { numRows, truncate: truncate ? 20 : 0, timeZone }),
          );
        },
      };
    },
  };
}

/** The console never exists beforehand, so every save mode prints. */
export const consoleSource = defineSource({
  options: consoleOptions,
  tableExists: () => false,
  createTable: consoleTable,
  createRelationWithSchema: consoleTable,
});
