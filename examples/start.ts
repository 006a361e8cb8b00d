// Joins two files, aggregates, and upserts the result into a keyed table. It needs no server.
import { createSession } from 'relata';

const session = await createSession();

session.read
  .schema('sale_id int, day date, sku string, quantity int, price decimal(8,2)')
  .option('header', true)
  .csv('examples/data/sales.csv')
  .createOrReplaceTempView('sales');
session.read.json('examples/data/products.json').createOrReplaceTempView('products');

await session.sql(`
  create temporary view revenue (category string, items bigint, total decimal(12,2))
  using memory options (table 'revenue', keyColumns 'category')`);
await session.sql(`insert into revenue values ('tea', 3, 13.50), ('gifts', 1, 5.00)`);

const march = await session.sql(`
  select category, sum(quantity) as items, sum(quantity * price) as total
  from sales join products using (sku)
  where day >= '2025-03-01'
  group by category`);
const { rows } = await march.write.format('memory').option('table', 'revenue').mode('append').save();

console.log(`Upserted ${rows} rows: "tea" is replaced, and "gifts" stays.`);
await session.table('revenue').orderBy('category').show();

console.log('The plan of that query. Files are pruned, and the engine filters them:');
await march.explain();

console.log('\nThe keyed table applies filters itself, so they are pushed into it:');
await session.table('revenue').where(`category in ('tea', 'books') and total > 20`).select('items').explain('analyze');

await session.close();
