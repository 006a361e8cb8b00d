import { defineTypeMapping, parseType, schemaToString, toSchema } from 'relata/sdk';

test.each([
  ['INTEGER', 'int'],
  ['decimal', 'decimal(10,0)'],
  ['varchar(10)', 'string'],
  ['Map<String, ARRAY<long>>', 'map<string,array<bigint>>'],
  ["struct<`a b` int not null comment 'x', c: numeric(5)>", 'struct<a b:int,c:decimal(5,0)>'],
])('the type %s is %s', (text, spelled) => expect(String(parseType(text))).toBe(spelled));

test.each([
  ['intt', 'UNSUPPORTED_DATATYPE'],
  ['decimal(39,0)', 'UNSUPPORTED_DATATYPE'],
  ['array<int', 'PARSE_SYNTAX_ERROR'],
  ['int int', 'PARSE_SYNTAX_ERROR'],
  ['array<'.repeat(5000), 'PARSE_SYNTAX_ERROR'],
])('a bad type is refused (%#)', (text, code) =>
  expect(() => parseType(text)).toThrow(expect.objectContaining({ code })),
);

test('a schema with awkward names survives its own text', () => {
  const text = '`a``b` int not null, `x.y` struct<`1` array<string>>';
  expect(schemaToString(toSchema(text))).toBe(text);
});

describe('a type-mapping table', () => {
  const mapping = defineTypeMapping('Shop', [
    {
      store: 'FLAG',
      type: 'boolean',
      decode: (stored: string) => stored === 'Y',
      encode: (value: boolean) => (value ? 'Y' : 'N'),
    },
    { store: 'SMALL', type: 'decimal', maxPrecision: 9, equality: 'exact' },
    { store: 'LARGE', type: 'decimal' },
  ]);

  test('gives schemas and codecs that pass NULL through', () => {
    const [flag, price] = mapping.fromStore([
      { name: 'f', store: 'flag' },
      { name: 'p', store: 'SMALL', precision: 5, scale: 2 },
    ]).fields;
    expect([flag.decode('Y'), flag.decode(null), flag.encode(false), String(price.type)]).toEqual([
      true,
      null,
      'N',
      'decimal(5,2)',
    ]);
    expect(
      mapping.toStore(toSchema('a decimal(9,0), b decimal(10,0)')).fields.map((field) => field.mapping.store),
    ).toEqual(['SMALL', 'LARGE']);
  });

  test('refuses a type with no row, naming the column', () => {
    expect(() => mapping.fromStore([{ name: 'where', store: 'POINT' }])).toThrow(/"where".*POINT/);
    expect(() => mapping.toStore(toSchema('tags array<int>'))).toThrow(/"tags".*array<int>/);
  });
});
