import { randomUUID } from 'node:crypto';
import { describeWith } from '../../services/describe-with.js';
import { mariadb } from '../../services/servers/mariadb.js';
import { psql } from '../../services/servers/postgresql.js';
import { folderWith } from '../cli/relata.js';
import { consoleBlocks, expectTranscript, needsDatabase } from '../cli/transcript.js';
import { copier } from './copies.js';

const DIALECTS = {
  mariadb: { client: mariadb, quote: '`', clock: 'datetime(6)', series: 'seq_1_to_5000', force: '' },
  postgresql: {
    client: psql,
    quote: '"',
    clock: 'timestamp',
    series: 'generate_series(1, 5000) seq',
    force: 'with (force)',
  },
};

for (const [service, { client, quote, clock, series, force }] of Object.entries(DIALECTS)) {
  describeWith(service, `catalogs and copies on ${service}`, (server) => {
    const made = [];
    const newName = () => `Copy_${randomUUID().slice(0, 8)}`;
    const quoted = (name) => quote + name.replaceAll(quote, quote + quote) + quote;
    afterAll(async () => {
      for (const name of made) await client(server, `drop database ${quoted(name)} ${force}`);
    });

    /** An empty database, with the server's own client for it. */
    async function newDatabase(catalog) {
      const database = newName();
      await client(server, `create database ${quoted(database)}`);
      made.push(database);
      const url = server.url.replace(/[^/]*$/, database);
      const key = `relata.catalog.${catalog}`;
      const conf = {
        [key]: 'jdbc',
        [`${key}.url`]: url,
        [`${key}.user`]: server.user,
        [`${key}.password`]: server.password,
      };
      const sql = async (text) =>
        (await client({ ...server, database }, text)).replaceAll('\t', ',').split('\n').slice(0, -1);
      return { url, conf, sql };
    }

    test('the examples of catalogs.md and copy.md print what they show', async () => {
      const { url, sql } = await newDatabase('shop');
      const folder = folderWith();
      const env = { SHOP_URL: url, SHOP_USER: server.user, SHOP_PASSWORD: server.password };
      for (const block of ['catalogs.md', 'copy.md'].flatMap(consoleBlocks).filter(needsDatabase)) {
        await expectTranscript(block, folder, env);
      }
      expect(await sql('select * from large order by id')).toEqual(['1,10.50', '2,4.00']);
    }, 60_000);

    test('tables with odd names are made, found in any case and dropped, in a namespace too', async () => {
      const { conf, sql } = await newDatabase('db');
      const { run } = await copier(conf);
      const namespace = newName();
      await sql(`create schema ${quoted(namespace)}`);
      if (service === 'mariadb') made.push(namespace);
      const name = 'Odd "a`.b\'; --';
      const table = (text) => `db.${namespace.toUpperCase()}.\`${text.replaceAll('`', '``')}\``;
      await run(`create table ${table(name)} (id int not null, \`a "b\` string)`);
      await run(`insert into ${table(name.toLowerCase())} values (1, 'x'), (2, null)`);
      await run(`insert overwrite ${table(name)} select id + 1, 'y' from ${table(name)} where id = 2`);
      await expect(run(`insert into ${table(name)} values (null, 'z')`)).rejects.toThrow('id');
      expect(await sql(`select * from ${quoted(namespace)}.${quoted(name)}`)).toEqual(['3,y']);
      expect(await run(`show tables in db.${namespace}`)).toEqual([`${namespace},${name},false`]);
      await run(`drop table ${table(name.toUpperCase())}`);
      expect(await run(`show tables in db.${namespace}`)).toEqual([]);
    });

    test('two tables that differ by letter case are kept apart', async () => {
      const { conf, sql } = await newDatabase('db');
      const { run, copy } = await copier(conf);
      await sql(`create table ${quoted('Ab')} as select 1 n; create table ab as select 2 n`);
      expect([await run('table db.Ab'), await run('table db.ab')]).toEqual([['1'], ['2']]);
      await expect(run('drop table db.AB')).rejects.toMatchObject({ code: 'AMBIGUOUS_TABLE_NAME' });
      await expect(copy({ from: 'db', to: 'm', allTables: true })).rejects.toMatchObject({
        code: 'AMBIGUOUS_TABLE_NAME',
      });
      expect(await copy({ from: 'db', to: 'm', allTables: true, exclude: 'ab' })).toEqual([1]);
      expect(await run('table m.ab')).toEqual(['1']);
    });

    test('a CREATE TABLE that fails halfway leaves no table, and a wrong password is not shown', async () => {
      const { conf } = await newDatabase('db');
      const { run } = await copier(conf);
      const repeatedKey = "create table db.t options (keyColumns 'id') as select id % 4000 id from range(5000)";
      await expect(run(repeatedKey)).rejects.toMatchObject({ code: 'DUPLICATE_KEY' });
      expect(await run('show tables in db')).toEqual([]);
      await run('set relata.catalog.db.password=hunter2');
      const error = await run('show tables in db').catch((thrown) => thrown);
      expect([error.name, error.message.includes('hunter2')]).toEqual(['RelataError', false]);
    });

    test('a split copy brings every row once, those with no value to split by too', async () => {
      const [from, to] = [await newDatabase('a'), await newDatabase('b')];
      const { copy } = await copier({ ...from.conf, ...to.conf });
      await from.sql(`create table t as select seq + 0 id, nullif(seq % 100, 7) ${quoted('Part No')} from ${series}`);
      expect(await copy({ from: 'a.t', to: 'b.t', splitBy: 'part no' })).toEqual([5000]);
      expect(await to.sql('select count(distinct id), count(*) from t')).toEqual(['5000,5000']);
    });

    test('appends beside a busy writer bring every row once', async () => {
      const [from, to] = [await newDatabase('a'), await newDatabase('b')];
      const { copy, state } = await copier({ ...from.conf, ...to.conf });
      const step = () => copy({ from: 'a.t', to: 'b.t', incremental: 'id', state, splitBy: 'id' });
      await from.sql('create table t (id int primary key)');
      let writing = true;
      const writer = (async () => {
        for (let id = 0; id < 400; id += 20) {
          await from.sql(Array.from({ length: 20 }, (_, i) => `insert into t values (${id + i})`).join(';'));
        }
      })().finally(() => (writing = false));
      while (writing) await step();
      await writer.then(step);
      expect(await to.sql('select count(distinct id), count(*) from t')).toEqual(['400,400']);
    }, 60_000);

    test('an incremental upsert follows changes of a microsecond, and rows that share the mark', async () => {
      const [from, to] = [await newDatabase('a'), await newDatabase('b')];
      const { copy, state, warnings, run } = await copier({ ...from.conf, ...to.conf });
      const at = (micros) => `'2024-03-05 10:00:00.00000${micros}'`;
      const step = () => copy({ from: 'a.t', to: 'b.t', incremental: 'changed', state, upsert: true });
      await from.sql(`create table t (id int primary key, note text, changed ${clock})`);
      await from.sql(`insert into t values (1, 'a', ${at(1)}), (2, 'b', ${at(2)}), (3, 'c', ${at(3)})`);
      expect(await step()).toEqual([3]);
      await from.sql(
        `update t set note = 'new', changed = ${at(4)} where id = 1; insert into t values (4, 'd', ${at(3)})`,
      );
      expect([await step(), await step(), warnings]).toEqual([[3], [1], []]);
      expect(await to.sql('select * from t order by id')).toEqual(await from.sql('select * from t order by id'));
      await run(`set relata.catalog.a.url=${to.url}`);
      await expect(step()).rejects.toMatchObject({ code: 'STATE_FILE_MISMATCH' });
    });
  });
}
