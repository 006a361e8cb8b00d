import { RelataError } from '../../sdk/errors.js';
import type { GivenOptions } from '../../sdk/options/parse-options.js';

const CATALOG_KEY = /^relata\.catalog\.([^.]+)(?:\.(.+))?$/s;

/** A catalog as its settings describe it. */
export interface CatalogSettings {
  /** In lower case. */
  readonly name: string;
  /** Missing while only options are set. */
  readonly format?: string;
  readonly options: GivenOptions;
}

/** Reads `relata.catalog.NAME` and `relata.catalog.NAME.OPTION`. */
export function catalogKey(key: string): { name: string; option?: string } | undefined {
  const [, name, option] = CATALOG_KEY.exec(key) ?? [];
  return name === undefined ? undefined : { name: name.toLowerCase(), option };
}

/** The catalogs among a session's settings, by lower-case name. */
export function catalogsIn(settings: Readonly<Record<string, string>>): Map<string, CatalogSettings> {
  const catalogs = new Map<string, CatalogSettings>();
  for (const [key, value] of Object.entries(settings)) {
    const { name, option } = catalogKey(key) ?? {};
    if (name === undefined) continue;
    const old = catalogs.get(name) ?? { name, options: {} };
    const change = option === undefined ? { format: value.trim() } : { options: { ...old.options, [option]: value } };
    catalogs.set(name, { ...old, ...change });
  }
  return catalogs;
}

export function formatOf({ name, format }: CatalogSettings): string {
  if (format) return format;
  const option = `relata.catalog.${name}`;
  const message = `The catalog \`${name}\` has no format. Set one, as in ${option}=jdbc.`;
  throw new RelataError('MISSING_OPTION', message, { option });
}
