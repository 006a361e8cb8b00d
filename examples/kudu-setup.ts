// Makes the tables that kudu-totals.ts uses. A table that already exists is left as it is.
import { createSession } from 'relata';
import { KuduContext } from 'relata/connectors/kudu';

const master = process.env.KUDU_MASTER ?? 'localhost:7051';
const kudu = new KuduContext(master);

if (!(await kudu.tableExists('orders'))) {
  const schema = 'o_orderkey bigint, o_orderdate date, o_orderpriority string, o_totalprice decimal(15,2)';
  await kudu.createTable('orders', schema, {
    primaryKey: ['o_orderkey'],
    hash: [{ columns: ['o_orderkey'], buckets: 4 }],
  });

  const priorities = ['1-URGENT', '2-HIGH', '3-MEDIUM', '4-NOT SPECIFIED', '5-LOW'];
  const orders = Array.from({ length: 1000 }, (_, i) => ({
    o_orderkey: i,
    o_orderdate: `${1995 + (i % 4)}-06-15`,
    o_orderpriority: priorities[i % 5],
    o_totalprice: `${i}.25`,
  }));
  const session = await createSession();
  const options = { 'kudu.master': master, 'kudu.table': 'orders' };
  await session.createDataFrame(orders, schema).write.format('kudu').options(options).mode('append').save();
  await session.close();
}
if (!(await kudu.tableExists('totals'))) {
  await kudu.createTable('totals', 'team string, orders bigint, total decimal(25,2)', { primaryKey: ['team'] });
}
console.log(`Kudu at ${master} has the tables orders and totals.`);
await kudu.close();
