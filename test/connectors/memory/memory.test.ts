import { lines, sessions } from '../../support/sessions.js';

const newSession = sessions();

async function stock() {
  const session = await newSession();
  const write = (rows: object[], options = {}, mode = 'append') =>
    session
      .createDataFrame(rows)
      .write.format('memory')
      .options({ table: 'Stock', ...options })
      .mode(mode)
      .save();
  await write(
    [
      { sku: 'a', n: 1, note: 'x' },
      { sku: 'b', n: 2, note: 'y' },
    ],
    { keyColumns: 'SKU' },
    'errorifexists',
  );
  const table = session.read.format('memory').option('numPartitions', 3).load('stock').orderBy('sku');
  return { session, write, table };
}

test('an upsert keeps the columns that it leaves out, and the later of two rows wins', async () => {
  const { write, table } = await stock();
  expect(
    await write([
      { sku: 'b', n: 5 },
      { sku: 'c', n: 6 },
      { sku: 'b', n: 7 },
    ]),
  ).toEqual({ rows: 3 });
  expect(await lines(table)).toEqual(['a,1,x', 'b,7,y', 'c,6,null']);
});

test.each([
  ['insert', 'c', 'a', /key \(a\).*already has/],
  ['update', 'a', 'z', /key \(z\).*does not have/],
  ['delete', 'a', 'z', /key \(z\).*does not have/],
])('a failed %s names the key and changes nothing', async (operation, good, bad, message) => {
  const { write, table } = await stock();
  await expect(
    write(
      [
        { sku: good, n: 9 },
        { sku: bad, n: 9 },
      ],
      { operation },
    ),
  ).rejects.toThrow(message);
  expect(await lines(table)).toEqual(['a,1,x', 'b,2,y']);
});

test('a table can be overwritten from a read of itself, and keeps its key', async () => {
  const { write, table } = await stock();
  await table.where('n = 2').write.format('memory').mode('overwrite').save('stock');
  await write([{ sku: 'b', n: 3 }]);
  expect(await lines(table)).toEqual(['b,3,y']);
});

test('a missing key, another key and an unknown table are refused', async () => {
  const { session, write } = await stock();
  await expect(write([{ n: 1 }])).rejects.toThrow('key column "sku"');
  await expect(write([{ sku: 'a' }], { keyColumns: 'n' })).rejects.toThrow('has the key (sku)');
  await expect(session.read.format('memory').load('stok').count()).rejects.toThrow('Did you mean "stock"');
});
