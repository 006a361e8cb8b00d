import { randomUUID } from 'node:crypto';
import { describeWith } from '../../services/describe-with.js';
import { mariadb } from '../../services/servers/mariadb.js';
import { copier } from './copies.js';

describeWith('kudu', 'a Kudu catalog', (kudu) => {
  const catalog = () => ({ 'relata.catalog.lake': 'kudu', 'relata.catalog.lake.kudu.master': kudu.address });

  test('a table is made, listed, written, read and dropped by its name', async () => {
    const { run } = await copier(catalog());
    const name = `impala::db.Orders_${randomUUID().slice(0, 8)}`;
    const table = `lake.\`${name.toLowerCase()}\``;
    await run(`create table lake.\`${name}\` options (keyColumns 'id') as select 1 id, 'a' note`);
    await run(`insert into ${table} values (2, 'b')`);
    expect(await run(`select * from ${table} order by id`)).toEqual(['1,a', '2,b']);
    expect(await run('show tables in lake')).toContain(`,${name},false`);
    await run(`drop table ${table}`);
    await expect(run(`table ${table}`)).rejects.toMatchObject({ code: 'TABLE_OR_VIEW_NOT_FOUND' });
  }, 60_000);

  describeWith('mariadb', 'beside MariaDB', (server) => {
    test('new rows are copied in, and all of them back out unchanged', async () => {
      const { url, user, password } = server;
      const { copy, run, state } = await copier(catalog());
      const name = `t_${randomUUID().slice(0, 8)}`;
      const database = (dbtable) => ({ url, user, password, dbtable });
      const flags = { fromFormat: 'jdbc', fromOption: database(name), to: `lake.${name}` };
      const step = () => copy({ ...flags, incremental: 'id', state });
      await mariadb(server, `create table ${name} (id bigint primary key, price decimal(20,4))`);
      await mariadb(server, `insert into ${name} values (9007199254740992, 1234567890123456.0001)`);
      expect(await step()).toEqual([1]);
      await mariadb(server, `insert into ${name} values (9007199254740993, null)`);
      expect([await step(), await step()]).toEqual([[1], [0]]);
      expect(await copy({ from: `lake.${name}`, toFormat: 'jdbc', toOption: database(`${name}_back`) })).toEqual([2]);
      const held = (table) => mariadb(server, `select * from ${table} order by id`);
      expect(await held(`${name}_back`)).toBe(await held(name));
      await run(`drop table lake.${name}`);
      await mariadb(server, `drop table ${name}, ${name}_back`);
    }, 60_000);
  });
});
