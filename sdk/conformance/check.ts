import type { Fixtures } from './fixtures.js';

/** One promise that a connector must keep. */
export interface Check {
  readonly name: string;
  /** What to mend when it fails. */
  readonly advice: string;
  /** Throws to fail, or throws {@link NotOffered}. May give notes for the report. */
  run(kit: Fixtures): Promise<readonly string[] | void>;
}

/** A section of the report. Its checks are listed before the store is reached, because test runners need their names. */
export interface Capability {
  readonly name: string;
  checks(kit: Fixtures): readonly Check[];
}

/** A broken promise. */
export class Failure extends Error {
  /** @param advice - replaces the check's own */
  constructor(
    message: string,
    readonly advice?: string,
  ) {
    super(message);
  }
}

/** The connector, or the harness, does not offer what the check needs. */
export class NotOffered extends Error {}

export function ensure(condition: unknown, problem: string): asserts condition {
  if (!condition) throw new Failure(problem);
}

export function requireOffer(condition: unknown, reason: string): asserts condition {
  if (!condition) throw new NotOffered(reason);
}
