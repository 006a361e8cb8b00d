import { isNested, types } from '../../../sdk/types/data-type.js';
import { raise } from '../../duckdb/expressions/errors.js';
import { nullFirstKey } from '../../duckdb/expressions/order-sql.js';
import type { Typed } from '../../plan/typed-expression.js';
import { castTo } from '../typing/cast.js';
import { intLiteral, NULL, textLiteral } from '../typing/literal.js';
import { widerTypeKeepingText } from '../typing/wider-type.js';
import type { FunctionRow } from './definition.js';
import { orderable } from './predicates.js';
import { allNullable, firstType, mismatch, scalar, shorthand } from './rows.js';
import { commonType, toCommonType } from './signature.js';

const isCondition = (i: number, args: readonly unknown[]): boolean => i % 2 === 0 && i < args.length - 1;
const results = (args: readonly Typed[]): Typed[] => args.filter((_, i) => !isCondition(i, args));

function caseText(args: readonly string[]): string {
  return `CASE ${args.map((arg, i) => `${isCondition(i, args) ? 'WHEN' : i % 2 ? 'THEN' : 'ELSE'} ${arg}`).join(' ')} END`;
}

function branches(args: readonly Typed[], name: string): Typed[] {
  const type = commonType(name, results(args));
  return args.map((arg, i) => {
    if (!isCondition(i, args)) return castTo(arg, type, 'implicit');
    if (arg.type.kind === 'boolean' || arg.type.kind === 'void') return castTo(arg, types.boolean, 'implicit');
    throw mismatch('UNEXPECTED_INPUT_TYPE', name, args, `a condition must be boolean, not ${arg.type}`);
  });
}

const BRANCHING = {
  coerce: branches,
  nullable: (args: readonly Typed[]) => args.length % 2 === 0 || results(args).some((arg) => arg.nullable),
};

function extreme(name: string, pick: string): FunctionRow {
  return scalar(
    name,
    'any, any, any...',
    firstType,
    (args, { type }) => {
      if (!isNested(type)) return `${name}(${args.join(', ')})`;
      const keyed = args.map(
        (arg) => `CASE WHEN ${arg} IS NOT NULL THEN struct_pack(k := ${nullFirstKey(arg, type)}, v := ${arg}) END`,
      );
      return `(${pick}([${keyed.join(', ')}])).v`;
    },
    { coerce: (args) => orderable(toCommonType(args, name, widerTypeKeepingText), name), nullable: allNullable },
  );
}

export const CONDITIONALS: readonly FunctionRow[] = [
  scalar('case', 'any, any, any...', (args) => args[1].type, caseText, { ...BRANCHING, display: caseText }),
  scalar('if', 'any, any, any', (args) => args[1].type, caseText, {
    ...BRANCHING,
    display: (args) => `(IF(${args.join(', ')}))`,
  }),
  scalar('coalesce', 'T, T...', firstType, (args) => `coalesce(${args.join(', ')})`, { nullable: allNullable }),
  shorthand('nvl ifnull', 'any, any', (args, { call }) => call('coalesce', ...args)),
  shorthand('nvl2', 'any, any, any', ([test, a, b], { call }) => call('if', call('isnotnull', test), a, b)),
  // The first operand as it is, and then both as they are compared.
  scalar('nullif', 'T, T', firstType, 'CASE WHEN $0 = $1 THEN NULL ELSE $0 END', {
    when: ([a, b]) => !b || String(a.type) === String(widerTypeKeepingText([a.type, b.type])),
    coerce: orderable,
    nullable: true,
  }),
  shorthand('nullif', 'any, any', ([a, b], { call }) => call('if', call('=', a, b), NULL, a)),
  shorthand('nullifzero', 'any', ([a], { call }) => call('nullif', a, intLiteral(0))),
  shorthand('zeroifnull', 'any', ([a], { call }) => call('coalesce', a, intLiteral(0))),
  scalar('nanvl', 'double|float, double|float', firstType, 'CASE WHEN isnan($0) THEN $1 ELSE $0 END', {
    coerce: (args, name) => toCommonType(args, name),
  }),
  shorthand(
    'decode',
    'any, any, any, any...',
    ([value, ...rest], { call }) =>
      call('case', ...rest.map((arg, i) => (isCondition(i, rest) ? call('<=>', value, arg) : arg))),
    { when: (args) => args.length !== 2 },
  ),
  extreme('greatest', 'list_max'),
  extreme('least', 'list_min'),
  shorthand('typeof', 'any', ([arg]) => textLiteral(String(arg.type))),
  scalar(
    'raise_error',
    'string',
    types.void,
    ([message]) => raise('USER_RAISED_EXCEPTION', '{}', `coalesce(${message}, 'null')`),
    { nullable: true, display: ([message]) => `raise_error(USER_RAISED_EXCEPTION, map(errorMessage, ${message}))` },
  ),
  ...(
    [
      'boolean',
      'tinyint',
      'smallint',
      'int',
      'bigint',
      'float',
      'double',
      'string',
      'binary',
      'date',
      'timestamp',
    ] as const
  ).map((kind) => shorthand(kind, 'any', ([arg]) => castTo(arg, types[kind], 'explicit'), { display: ([arg]) => arg })),
];
