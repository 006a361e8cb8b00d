import {
  didYouMean,
  RelataError,
  unsupported,
  type DataSource,
  type Relation,
  type Schema,
  type SourceContext,
} from '../../sdk/index.js';
import type { JdbcDialect, JdbcTable } from './dialect.js';
import { dialectOf, targetOf } from './endpoint.js';
import { mysqlDialect } from './mysql/dialect.js';
import { jdbcOptions, type JdbcOptions } from './options.js';
import { Pool } from './pool.js';
import { postgresqlDialect } from './postgresql/dialect.js';
import { existingRelation, newRelation, type Place } from './relation.js';
import { quoteTable, tableSourceOf } from './table-source.js';

const isMissing = (error: unknown): error is RelataError =>
  error instanceof RelataError && error.code === 'TABLE_OR_VIEW_NOT_FOUND';

function describe({ pool, source }: Place, signal: AbortSignal): Promise<JdbcTable> {
  return pool.use(signal, (connection) => connection.describe(`${source.select('*')} limit 0`, source.name));
}

async function notFound({ pool, source }: Place, cause: RelataError, signal: AbortSignal): Promise<RelataError> {
  if (!source.name) return cause;
  const others = await pool.use(signal, (connection) => connection.listTables(source.name!.slice(-2, -1)));
  const message = `${cause.message}${didYouMean(source.name.at(-1)!, others)}`;
  return new RelataError(cause.code, message, { table: source.name.join('.'), cause });
}

/** `given` only settles the digits of columns that have no fixed number, which the engine would otherwise round to. */
async function open(place: Place, given: Schema, signal: AbortSignal): Promise<Relation> {
  const table = await describe(place, signal).catch(async (error: unknown) => {
    throw isMissing(error) ? await notFound(place, error, signal) : error;
  });
  const columns = table.columns.map((column) => {
    const type = given.fields.find(({ name }) => name.toLowerCase() === column.name.toLowerCase())?.type;
    return column.anyDigits && type?.kind === 'decimal' ? { ...column, type } : column;
  });
  return existingRelation(place, { ...table, columns });
}

function tableOf({ source }: Place, doing: string): readonly string[] {
  if (source.name) return source.name;
  throw unsupported(`${doing} a query`, 'Name a table in "dbtable".');
}

/** A source like `format("jdbc")` that knows more databases. Give it to `session.registerSource`. */
export function createJdbcSource(more: readonly JdbcDialect[]): DataSource {
  const dialects = [...more, mysqlDialect, postgresqlDialect];
  const placeOf = (options: JdbcOptions, context: SourceContext): Place => {
    const warnOnce = (text: string): void =>
      void context.shared(`jdbc warning ${text}`, () => (context.warn(text), true));
    const target = targetOf(options, dialects, warnOnce);
    const source = tableSourceOf(options, target.dialect);
    return { options, source, pool: Pool.of(target, context), timeZone: context.timeZone };
  };

  const source: DataSource<JdbcOptions> = {
    options: jdbcOptions,
    createRelation: (options, context) => open(placeOf(options, context), { fields: [] }, context.signal),
    createRelationWithSchema: (options, schema, context) => open(placeOf(options, context), schema, context.signal),
    async tableExists(options, context) {
      const place = placeOf(options, context);
      tableOf(place, 'Writing to');
      return describe(place, context.signal).then(
        () => true,
        (error) => (isMissing(error) ? false : Promise.reject(error)),
      );
    },
    createTable(options, schema, context) {
      const place = placeOf(options, context);
      return newRelation(place, tableOf(place, 'Writing to'), schema);
    },
    tableOptions(name, { url = '' }) {
      if (name.length > 2) throw unsupported(`The name ${name.join('.')}`, 'Give a table, or a schema and a table.');
      return { dbtable: quoteTable(dialectOf(url, dialects), name) };
    },
    listNamespaces: (options, context) =>
      placeOf(options, context).pool.use(context.signal, async (connection) => connection.listNamespaces?.() ?? []),
    listTables: (options, namespace, context) =>
      placeOf(options, context).pool.use(context.signal, (connection) => connection.listTables(namespace)),
    async dropTable(options, context) {
      const place = placeOf(options, context);
      const table = quoteTable(place.pool.dialect, tableOf(place, 'Dropping'));
      await place.pool.use(context.signal, (connection) => connection.execute(`drop table ${table}`));
    },
  };
  return source as DataSource;
}

/** The source behind `format("jdbc")`. */
export const DefaultSource: DataSource = createJdbcSource([]);
