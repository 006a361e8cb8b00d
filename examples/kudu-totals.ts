import { createSession } from 'relata';

const session = await createSession();
const kudu = (table: string) => ({ 'kudu.master': process.env.KUDU_MASTER ?? 'localhost:7051', 'kudu.table': table });

session.read.format('kudu').options(kudu('orders')).load().createOrReplaceTempView('orders');
session.read.option('header', true).csv('examples/data/priorities.csv').createOrReplaceTempView('priorities');

const totals = await session.sql(`
  select team, count(*) as orders, sum(o_totalprice) as total
  from orders join priorities using (o_orderpriority)
  where o_orderdate >= date '1997-01-01' -- runs in Kudu
  group by team order by team`);

await totals.write.format('kudu').options(kudu('totals')).mode('append').save(); // upserts by the table's key
await totals.show();
await session.close();
