import type { Expression, TextPosition } from '../../plan/expression.js';
import { sqlError } from '../../plan/sql-error.js';

export type Parameters = readonly Expression[] | Readonly<Record<string, Expression>>;

/** Gives each `?` and `:name` of one statement its value. */
export class Markers {
  private used = 0;

  constructor(private readonly given: Parameters = []) {}

  positional(at: TextPosition): Expression {
    const value: Expression | undefined = Array.isArray(this.given) ? this.given[this.used] : undefined;
    this.used++;
    if (value) return value;
    const advice = 'Pass an array with a value for each "?".';
    throw sqlError('UNBOUND_SQL_PARAMETER', `Parameter marker ${this.used} has no value. ${advice}`, at);
  }

  named(name: string, at: TextPosition): Expression {
    if (!Array.isArray(this.given) && Object.hasOwn(this.given, name)) {
      return (this.given as Record<string, Expression>)[name];
    }
    const advice = `Pass an object with the property "${name}".`;
    throw sqlError('UNBOUND_SQL_PARAMETER', `The parameter :${name} has no value. ${advice}`, at);
  }
}
