import { parseExpression, parseStatement } from '../../../../engine-adapter/sql/parser/index.js';
import { RelataError } from '../../../../sdk/errors.js';
import { printExpression, printQuery } from './print-sql.js';

export const expressionOf = (text: string) => printExpression(parseExpression(text));

export function queryOf(text: string, params?) {
  const statement = parseStatement(text, params);
  if (statement.kind !== 'query') throw new Error(`${text} is not a query`);
  return printQuery(statement.query);
}

export function failureOf(text: string, params?): RelataError {
  try {
    parseStatement(text, params);
  } catch (error) {
    if (error instanceof RelataError) return error;
    throw error;
  }
  throw new Error(`${text} was accepted`);
}
