import { verdictOf } from '../../../connectors/kudu/pushdown.js';

const COLUMNS = [
  { name: 'id', store: 'INT32', width: 4, key: true, nullable: false },
  { name: 'n', store: 'INT32', width: 4, key: false, nullable: true },
  { name: 's', store: 'STRING', width: 0, key: false, nullable: true },
  { name: 'x', store: 'DOUBLE', width: 8, key: false, nullable: true },
];
const is = (column, op, value) => ({ op, column, value });
const or = (...filters) => ({ op: 'or', filters });

test.each([
  ['n < 5', is('n', '<', 5), 'exact'],
  ['n is null', is('n', 'isNull'), 'exact'],
  ['n = 1 or n = 9', or(is('n', '=', 1), is('n', '=', 9)), 'exact'],
  ['not n < 5', { op: 'not', filter: is('n', '<', 5) }, 'exact'],
  ["s like 'a%'", is('s', 'startsWith', 'a'), 'exact'],
  ['x is not null', is('x', 'isNotNull'), 'exact'],
  ['id = 1 or id is null', or(is('id', '=', 1), is('id', 'isNull')), 'exact'],
  ['n = 1 or n > 9', or(is('n', '=', 1), is('n', '>', 9)), 'inexact'],
  ['x < 5', is('x', '<', 5), 'inexact'],
  ['x = 5', is('x', '=', 5), 'inexact'],
  ['x > 5', is('x', '>', 5), 'unsupported'],
  ['x = NaN', is('x', '=', NaN), 'unsupported'],
  ['n <> 1', { op: 'not', filter: is('n', '=', 1) }, 'unsupported'],
  ['n = 1 or n is null', or(is('n', '=', 1), is('n', 'isNull')), 'unsupported'],
  ['n = 1 or id = 1', or(is('n', '=', 1), is('id', '=', 1)), 'unsupported'],
  ["s like '%a'", is('s', 'endsWith', 'a'), 'unsupported'],
])('the verdict on %s follows from what one Kudu predicate can say', (_, filter, verdict) => {
  expect(verdictOf(filter, COLUMNS)).toBe(verdict);
});
