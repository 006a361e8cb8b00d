import { z } from '../../../sdk/index.js';
import { characterOptions, fileOptions, recordOptions, REFUSED_FOR_RECORDS, type RefusedOptions } from '../options.js';

const flag = (byDefault: boolean, meaning: string): z.ZodDefault<z.ZodBoolean> =>
  z.boolean().default(byDefault).describe(meaning);

export const ownJsonOptions = z.object({
  multiLine: flag(false, 'Read: whether a record may span lines, as in an indented file.'),
  primitivesAsString: flag(false, 'Read: infer `string` for numbers and booleans.'),
  prefersDecimal: flag(false, 'Read: infer `decimal`, not `double`, where it holds the values.'),
  inferTimestamp: flag(false, 'Read: infer `timestamp` for strings that are timestamps.'),
  dropFieldIfAllNull: flag(false, 'Read: infer no column for a key that never has a value.'),
  allowComments: flag(false, 'Read: allow `//` and `/* */`.'),
  allowSingleQuotes: flag(true, "Read: allow `'text'`."),
  allowUnquotedFieldNames: flag(false, 'Read: allow `{a: 1}`.'),
  allowNumericLeadingZeros: flag(false, 'Read: allow `007`.'),
  allowNonNumericNumbers: flag(true, 'Read: allow `NaN`, `Infinity` and `-INF`.'),
  allowBackslashEscapingAnyCharacter: flag(false, 'Read: allow `\\q` for `q`.'),
  allowUnquotedControlChars: flag(false, 'Read: allow a raw tab or other control character in a string.'),
  ignoreNullFields: flag(true, 'Write: leave out the keys whose value is NULL.'),
});

export const jsonOptions = z.object({
  ...fileOptions.shape,
  ...characterOptions.shape,
  ...recordOptions.shape,
  ...ownJsonOptions.shape,
});
export type JsonOptions = z.output<typeof jsonOptions>;

export const REFUSED_FOR_JSON: RefusedOptions = {
  ...REFUSED_FOR_RECORDS,
  pretty: 'false',
  writeNonAsciiCharacterAsCodePoint: 'false',
  explodeEmbeddedArray: undefined,
  useUnsafeRow: undefined,
};
