/**
 * Makes `instanceof` hold across copies of relata: a connector package may bring a copy of its own, and its values
 * and errors must still be recognised.
 */
export function brand(constructor: { prototype: object }, name: string): void {
  const mark = Symbol.for(`relata.${name}`);
  Object.defineProperty(constructor.prototype, mark, { value: true });
  Object.defineProperty(constructor, Symbol.hasInstance, {
    value(this: object, candidate: unknown): boolean {
      if (this !== constructor) return Function.prototype[Symbol.hasInstance].call(this, candidate);
      return typeof candidate === 'object' && candidate !== null && mark in candidate;
    },
  });
}
