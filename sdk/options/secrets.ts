import { inspect } from 'node:util';
import { RelataError } from '../errors.js';
import { listOptions, type OptionsSchema } from './options-schema.js';
import type { GivenOptions } from './parse-options.js';

export const MASK = '*****';
const SECRET_NAME =
  /secret|passw(or)?d|passphrase|pwd|token|credential|(access|api|private)[._-]?key|(^|[._-])auth(orization)?$/i;
const IN_URL = [/:\/\/[^/:@\s]*:([^/\s]+)@/g, /[?&;][\w.-]*(?:password|pwd|secret|token|key)=([^&;\s]+)/gi];

export function isSecretName(name: string): boolean {
  return SECRET_NAME.test(name);
}

/** Hides the secrets among a source's options: those marked so, those named like one, and passwords inside URLs. */
export class Secrets {
  private readonly texts: string[];

  constructor(given: GivenOptions, schema?: OptionsSchema<unknown>) {
    const known = schema ? listOptions(schema) : [];
    const isSecret = (name: string): boolean => {
      const option = known.find((each) =>
        [each.name, ...each.aliases].some((n) => n.toLowerCase() === name.toLowerCase()),
      );
      return option?.secret || ((!option || option.kind === 'string') && isSecretName(name));
    };
    const secrets = Object.entries(given).flatMap(([name, text]) =>
      isSecret(name) ? [text] : IN_URL.flatMap((pattern) => [...text.matchAll(pattern)].map((match) => match[1])),
    );
    this.texts = [...new Set(secrets.flatMap(spellings))]
      .filter((text) => text !== '')
      .sort((a, b) => b.length - a.length);
  }

  mask(text: string): string {
    return this.texts.reduce((masked, secret) => masked.replaceAll(secret, MASK), text);
  }

  /** The same error if it shows no secret anywhere; otherwise one with a masked message and no cause. */
  maskError(error: RelataError): RelataError {
    if (this.texts.length === 0) return error;
    const shown = `${error.message}${inspect(error, { depth: 8, maxStringLength: null, maxArrayLength: null })}`;
    if (this.mask(shown) === shown) return error;
    const location = Object.entries(error.location).map(([key, at]) => [
      key,
      typeof at === 'string' ? this.mask(at) : at,
    ]);
    const details = { ...Object.fromEntries(location), retryable: error.retryable };
    return new RelataError(error.code, this.mask(error.message), details);
  }
}

/** A secret as a message might quote it. */
function spellings(secret: string): string[] {
  const quoted = [secret, JSON.stringify(secret).slice(1, -1)];
  for (const convert of [encodeURIComponent, decodeURIComponent]) {
    try {
      quoted.push(convert(secret));
    } catch {
      // Not valid in a URL, so no message has it in that form.
    }
  }
  return quoted;
}
