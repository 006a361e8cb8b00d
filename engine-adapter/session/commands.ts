import { batchFromRows } from '../../sdk/batches/batch-builder.js';
import { toSchema } from '../../sdk/types/schema.js';
import type { Plan } from '../plan/logical-plan.js';
import type { Statement } from '../plan/statement.js';
import { tableNotFound } from '../sql/analyzer/tables.js';
import { spell } from './catalog.js';
import { createTable } from './create-table.js';
import type { Action, SessionState } from './session-state.js';
import { shownValue } from './shown-settings.js';
import { insert } from './writes.js';

function rows(columns: string, values: readonly object[]): Plan {
  const schema = toSchema(columns);
  return { kind: 'local', schema, batches: [batchFromRows(schema, values)] };
}

const NO_RESULT: Plan = { kind: 'local', schema: { fields: [] }, batches: [] };

/** Runs a command, or checks a query, and gives the plan of the result. */
export async function runStatement(state: SessionState, statement: Statement, action: Action): Promise<Plan> {
  const { settings } = state;
  switch (statement.kind) {
    case 'query': {
      const plan = state.bind(statement.query);
      await state.analyze(plan, action);
      return plan;
    }
    case 'explain': {
      const query = await state.analyze(state.bind(statement.query), action);
      return rows('plan string not null', [{ plan: await state.engine.explain(query, statement.analyze, action) }]);
    }
    case 'describe': {
      const { columns } = await state.analyze(state.bind(statement.query), action);
      const described = columns.map(({ name, type }) => ({ col_name: name, data_type: String(type) }));
      return rows('col_name string not null, data_type string not null, comment string', described);
    }
    case 'showTables':
    case 'showViews': {
      const column = statement.kind === 'showTables' ? 'tableName' : 'viewName';
      const views = [...state.views.keys()]
        .sort()
        .map((name) => ({ namespace: '', [column]: name, isTemporary: true }));
      const tables = statement.namespace ? await tablesIn(state, statement.namespace, action) : views;
      return rows(`namespace string not null, ${column} string not null, isTemporary boolean not null`, tables);
    }
    case 'showCatalogs':
      return rows(
        'catalog string not null',
        state.catalogs.names().map((catalog) => ({ catalog })),
      );
    case 'createTable':
      await createTable(state, statement, action);
      return NO_RESULT;
    case 'dropTable':
      await state.catalogs.drop(statement.table, statement.ifExists, action.signal);
      return NO_RESULT;
    case 'set': {
      const { key, value } = statement;
      if (key !== undefined && value !== undefined) settings.set(key, value);
      const keys = key === undefined ? Object.keys(settings.getAll()).sort() : [key];
      return rows(
        'key string not null, value string not null',
        await Promise.all(keys.map(async (each) => ({ key: each, value: await shownValue(state, each) }))),
      );
    }
    case 'reset':
      settings.reset(statement.key);
      return NO_RESULT;
    case 'insert':
      await insert(state, statement, action);
      return NO_RESULT;
    default:
      await changeViews(state, statement, action);
      return NO_RESULT;
  }
}

async function tablesIn(state: SessionState, [name, ...written]: readonly string[], action: Action): Promise<object[]> {
  const { namespace, tables } = await (await state.catalogs.get(name, {}, action.signal)).list(written);
  return tables.toSorted().map((tableName) => ({ namespace: spell(namespace), tableName, isTemporary: false }));
}

async function changeViews(
  state: SessionState,
  statement: Extract<Statement, { kind: 'createView' | 'dropView' | 'cache' | 'uncache' }>,
  action: Action,
): Promise<void> {
  const { name } = statement;
  const old = state.views.get(name.toLowerCase());
  const query = 'query' in statement ? statement.query : undefined;
  if (query) {
    // Checked as it will be used, so that a view which would read itself is refused.
    const views = new Map(state.views).set(name.toLowerCase(), query);
    await state.analyze({ kind: 'withViews', views, input: { kind: 'table', parts: [name] } }, action);
    state.setView(name, query, statement.kind === 'createView' && statement.replace);
  } else if (!old && !('ifExists' in statement && statement.ifExists)) {
    throw tableNotFound([name], [...state.views.keys()]);
  }
  if (statement.kind === 'dropView') state.setView(name, undefined, true);
  if (statement.kind !== 'cache') return old && state.uncache(old);

  state.cached.add(query ?? old!);
  if (statement.lazy) return;
  // Preparing a query fills the caches that it reads.
  const execution = await state.engine.execute(
    await state.analyze(state.bind({ kind: 'table', parts: [name] }), action),
    action,
  );
  await execution.release();
}
