import { types, type DataType } from '../../../sdk/types/data-type.js';
import type { Value } from '../../../sdk/values/value.js';
import type { Typed } from '../../plan/typed-expression.js';

export function literal(value: Value, type: DataType): Typed {
  return { kind: 'literal', value, type, nullable: value === null };
}

export const NULL = literal(null, types.void);
export const intLiteral = (value: number): Typed => literal(value, types.int);
export const textLiteral = (value: string): Typed => literal(value, types.string);

/** The value of a literal, and `undefined` for any other expression. */
export function valueOf(expression: Typed | undefined): Value | undefined {
  return expression?.kind === 'literal' ? expression.value : undefined;
}
