import type { Plan } from '../../plan/logical-plan.js';
import type { InsertStatement, Statement } from '../../plan/statement.js';
import { createTable } from './create-table.js';
import { createView } from './create-view.js';
import { startsQuery } from './lookahead.js';
import { columnNames, dottedName, viewName } from './names.js';
import type { Parser } from './parser.js';
import { queryBody, withClause } from './queries.js';
import { reset, set } from './settings.js';
import { optionList } from './source-clauses.js';

/** Each reads what follows the statement's first word. */
const COMMANDS = new Map<string, (parser: Parser) => Statement>([
  ['create', create],
  ['drop', drop],
  ['set', set],
  ['reset', reset],
  ['explain', explain],
  ['cache', cache],
  ['uncache', uncache],
  ['show', show],
  ['describe', describe],
  ['desc', describe],
]);

const words = (text: string): Set<string> => new Set(text.split(' '));
const REFUSED_COMMANDS = words(
  'add alter analyze begin call clear comment commit declare delete dfs execute export grant import list load lock map ' +
    'merge msck reduce refresh repair replace revoke rollback start truncate unlock update use',
);
/** The words that go on to name a statement, as in `create external table` and `show partitions`. */
const OBJECTS = words(
  'all archive cache cached catalog catalogs collations columns compactions create current data database databases ' +
    'extended external file files flow function functions global grant immediate index indexes jar jars locks macro ' +
    'materialized namespace namespaces partitions principals procedure procedures role roles schema schemas streaming ' +
    'system table tables tblproperties temp temporary transaction transactions user var variable view views',
);

export function statement(parser: Parser): Statement {
  const { key } = parser.peek();
  const command = COMMANDS.get(key);
  if (command) {
    parser.take();
    return command(parser);
  }
  if (!REFUSED_COMMANDS.has(key) && key !== 'insert' && key !== '(' && key !== 'with' && !startsQuery(parser)) {
    parser.fail('a statement');
  }
  const under = withClause(parser);
  if (REFUSED_COMMANDS.has(parser.peek().key)) throw refusal(parser, parser.take().key);
  if (!parser.accept('insert')) return { kind: 'query', query: under(queryBody(parser)) };
  const inserted = insert(parser);
  return { ...inserted, query: under(inserted.query) };
}

function refusal(parser: Parser, verb: string, advice?: string): Error {
  const first = parser.peek(-1);
  let name = verb;
  for (let taken = 0; taken < 3 && OBJECTS.has(parser.peek().key); taken++) {
    const { key } = parser.take();
    name += ` ${key}`;
    if (key === 'table' || key === 'view' || key === 'function') break;
  }
  return parser.unsupported(name.toUpperCase(), advice, first);
}

/** Refuses what Spark has after `verb`, and takes anything else for a typing error. */
function other(parser: Parser, verb: string, expected: string, advice?: string): never {
  if (!OBJECTS.has(parser.peek().key)) parser.fail(expected);
  throw refusal(parser, verb, advice);
}

function create(parser: Parser): Statement {
  const replace = parser.accept('or replace');
  if (parser.acceptAny('temporary view', 'temp view')) return createView(parser, replace);
  if (replace && parser.sees('table')) throw parser.unsupported('CREATE OR REPLACE TABLE', 'Use INSERT OVERWRITE.');
  if (parser.accept('table')) return createTable(parser);
  return other(parser, 'create', 'TABLE or TEMPORARY VIEW', 'Only CREATE TABLE and CREATE TEMPORARY VIEW are.');
}

function drop(parser: Parser): Statement {
  const word =
    parser.acceptAny('table', 'view') ?? other(parser, 'drop', 'TABLE or VIEW', 'Only DROP TABLE and DROP VIEW are.');
  const ifExists = parser.accept('if exists');
  if (word === 'view') return { kind: 'dropView', name: viewName(parser), ifExists };
  const table = dottedName(parser, 'a table');
  parser.refuse({ purge: 'DROP TABLE with PURGE' });
  return { kind: 'dropTable', table, ifExists };
}

function insert(parser: Parser): InsertStatement {
  parser.refuse({ 'with schema': 'INSERT WITH SCHEMA EVOLUTION' });
  const overwrite = (parser.acceptAny('into', 'overwrite') ?? parser.fail('INTO or OVERWRITE')) === 'overwrite';
  if (parser.sees('local directory') || (parser.sees('directory') && !startsQuery(parser, 1))) {
    throw parser.unsupported('INSERT OVERWRITE DIRECTORY');
  }
  parser.accept('table');
  const table = dottedName(parser, 'a table');
  const options = parser.sees('with (') && parser.accept('with') && { options: optionList(parser) };
  const refused = {
    partition: 'INSERT with PARTITION',
    replace: 'INSERT with REPLACE',
  };
  parser.refuse(refused);
  const listed = parser.sees('(') && !startsQuery(parser, 1);
  const columns = listed ? columnNames(parser) : parser.accept('by name') && 'byName';
  parser.refuse(refused);
  return { kind: 'insert', table, overwrite, ...options, ...(columns && { columns }), query: parser.query() };
}

function explain(parser: Parser): Statement {
  parser.refuse({ codegen: 'EXPLAIN CODEGEN', cost: 'EXPLAIN COST', logical: 'EXPLAIN LOGICAL' });
  const analyze = parser.acceptAny('analyze', 'extended', 'formatted') === 'analyze';
  const first = parser.peek();
  const explained = parser.nested(statement);
  if (explained.kind !== 'query') throw parser.unsupported('EXPLAIN of a command', 'Explain its query.', first);
  return { kind: 'explain', analyze, query: explained.query };
}

function cache(parser: Parser): Statement {
  const lazy = parser.accept('lazy');
  parser.expect('table');
  const name = viewName(parser);
  parser.refuse({ options: 'CACHE TABLE with OPTIONS' });
  const hasQuery = parser.accept('as') || parser.sees('(') || startsQuery(parser);
  return { kind: 'cache', name, lazy, ...(hasQuery && { query: parser.query() }) };
}

function uncache(parser: Parser): Statement {
  parser.expect('table');
  const ifExists = parser.accept('if exists');
  return { kind: 'uncache', name: viewName(parser), ifExists };
}

function show(parser: Parser): Statement {
  const word = parser.acceptAny('tables', 'views', 'catalogs') ?? other(parser, 'show', 'TABLES, VIEWS or CATALOGS');
  const name = `SHOW ${word.toUpperCase()}`;
  const namespace = word === 'tables' && parser.acceptAny('in', 'from') && dottedName(parser, 'a catalog');
  parser.refuse({ in: `${name} IN`, from: `${name} FROM`, like: `${name} LIKE` });
  if (parser.peek().kind === 'string') throw parser.unsupported(`${name} LIKE`);
  if (word === 'tables') return { kind: 'showTables', ...(namespace && { namespace }) };
  return { kind: word === 'views' ? 'showViews' : 'showCatalogs' };
}

function describe(parser: Parser): Statement {
  const nameFollows = (): boolean => parser.peek(1).kind !== 'end' && !parser.sees(';', 1) && !parser.sees('.', 1);
  if (nameFollows() && parser.accept('query')) return { kind: 'describe', query: parser.query() };
  if (!parser.sees('table') && (parser.sees('(') || startsQuery(parser)))
    return { kind: 'describe', query: parser.query() };
  if (nameFollows()) parser.accept('table');
  const { key, at } = parser.peek();
  if (nameFollows() && (OBJECTS.has(key) || key === 'formatted'))
    throw parser.unsupported(`DESCRIBE ${key.toUpperCase()}`);
  const query: Plan = { kind: 'table', parts: dottedName(parser, 'a table or a query'), at };
  parser.refuse({ partition: 'DESCRIBE of a partition', 'as json': 'DESCRIBE AS JSON' });
  if (parser.peek().kind === 'word' || parser.peek().kind === 'quotedName')
    throw parser.unsupported('DESCRIBE of one column');
  return { kind: 'describe', query };
}
