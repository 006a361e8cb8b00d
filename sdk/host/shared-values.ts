/** The values behind `SourceContext.shared`. */
export class SharedValues {
  private readonly values = new Map<string, unknown>();

  get<T>(key: string, create: () => T): T {
    if (this.values.has(key)) return this.values.get(key) as T;
    const value = create();
    this.values.set(key, value);
    Promise.resolve(value).catch(() => this.values.get(key) === value && this.values.delete(key));
    return value;
  }

  /** Closes every value, newest first, and then throws the first failure. */
  async close(): Promise<void> {
    const values = [...this.values.values()].reverse();
    this.values.clear();
    const failures: unknown[] = [];
    for (const pending of values) {
      const value = (await Promise.resolve(pending).catch(() => undefined)) as { close?: unknown } | undefined;
      try {
        if (typeof value?.close === 'function') await value.close();
      } catch (error) {
        failures.push(error);
      }
    }
    if (failures.length > 0) throw failures[0];
  }
}
