import fc from 'fast-check';
import { parseProperties } from '../../../apps/cli/properties-file.js';

const read = (text, environment = {}) => parseProperties(text, 'f', environment).map(({ key, value }) => [key, value]);

test.each([
  ['a=b', 'a', 'b'],
  ['  a : b  ', 'a', 'b'],
  ['a.b\t \tjdbc:x://h?u=1#f ', 'a.b', 'jdbc:x://h?u=1#f'],
  ['# c\r\n! c \\\r\n\r\na==b\r', 'a', '=b'],
  ['a=', 'a', ''],
  ['a = b, \\\n    # c', 'a', 'b, # c'],
  ['a=b\\', 'a', 'b'],
  ['a\\ b\\:c=\\u00e9\\t\\\\\\ ', 'a b:c', 'é\t\\ '],
  ['a=\\${A} $A', 'a', '${A} $A'],
  ['a=${A}/${env:A}', 'a', '\\n${B}/\\n${B}'],
])('%j is one setting', (text, key, value) => {
  expect(read(text, { A: '\\n${B}' })).toEqual([[key, value]]);
});

test.each([
  ['# c\na=${DB_PASSWORD}', 'Line 2 of f: the environment variable DB_PASSWORD is not set.'],
  ['a=${toString}', 'Line 1 of f: the environment variable toString is not set.'],
  ['a=hunter${2', 'Line 1 of f: write a variable as ${NAME}, or \\${ for those characters.'],
  ['a=C:\\data', 'Line 1 of f: write a backslash as \\\\.'],
  ['a=\\u12', 'Line 1 of f: write a backslash as \\\\.'],
  ['a=b\nhunter2', 'Line 2 of f: expected key=value.'],
  ['"a"="b"', 'Line 1 of f: expected key=value, with no quotes, "export" or "--conf".'],
])('%j is refused, and no value is quoted', (text, message) => {
  expect(() => read(text)).toThrow(new Error(message));
});

test('any value comes back once it is escaped', () => {
  const escaped = (text) => text.replace(/[\\$\s]/g, (c) => `\\u${c.charCodeAt(0).toString(16).padStart(4, '0')}`);
  const values = fc.string({ unit: fc.constantFrom(...'\\${}=:#! \n\ru0aé😀') });
  const check = (value) =>
    expect(read(`a=${escaped(value)}\nb=1`)).toEqual([
      ['a', value],
      ['b', '1'],
    ]);
  fc.assert(fc.property(values, check), { seed: 5 });
});
