import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { describeWith } from '../../services/describe-with.js';
import { run, SERVICES_DIR } from '../../services/install.js';
import { redisCli } from '../../services/servers/redis.js';
import { byId, failureOf, newName, range, ROOT, useSession } from './test-session.js';

describeWith('redis', 'Redis tables', (server) => {
  test('the example in docs/redis.md runs', async () => {
    const [, code] = /```ts\n(.*?)```/s.exec(await readFile(join(ROOT, 'docs/redis.md'), 'utf8'));
    const folder = await mkdtemp(join(SERVICES_DIR, 'script-'));
    await writeFile(join(folder, 'example.ts'), code);
    const args = ['dist/apps/cli/main.js', 'run', join(folder, 'example.ts')];
    const env = { ...process.env, REDIS_HOST: server.address };
    const printed = await run(process.execPath, args, { cwd: ROOT, env }).finally(() =>
      rm(folder, { recursive: true }),
    );
    expect(printed).toMatch(/ann\s*\|\s*175/);
    expect(await redisCli(server, 'get', 'height:bo')).toBe('188');
  });

  describe.each([
    ['one server', () => [server]],
    ['a cluster', () => server.cluster],
  ])('on %s', (_, nodes) => {
    const redis = useSession(() => ({ host: nodes()[0].address }));
    const cli = (...args) => redisCli(nodes()[0], ...args);
    const keys = async (pattern) =>
      (await Promise.all(nodes().map((node) => redisCli(node, 'keys', pattern))))
        .join('\n')
        .split('\n')
        .filter(Boolean)
        .sort();
    const keyed = (table = newName()) => ({ table, 'key.column': 'id' });

    test('redis-cli finds the documented layout and schema record', async () => {
      const table = keyed();
      const schema = 'id bigint, s string, d double, m decimal(5,2), b boolean, day date, at timestamp, none int';
      const row = {
        id: 9007199254740993n,
        s: 'é',
        d: 1e10,
        m: '1.5',
        b: true,
        day: '2025-03-05',
        at: '2025-03-05T10:20:30.000321Z',
      };
      expect(await redis.write(table, schema, [row])).toEqual({ rows: 1 });
      expect((await cli('hgetall', `${table.table}:9007199254740993`)).replaceAll('\n', ' ')).toBe(
        's é d 1.0E10 m 1.50 b true day 2025-03-05 at 2025-03-05T10:20:30.000321Z',
      );
      expect(JSON.parse(await cli('hget', '_relata:tables', table.table))).toEqual({
        version: 1,
        model: 'hash',
        keyColumn: 'id',
        schema: schema.replace('bigint', 'bigint not null'),
      });
    });

    test("hashes in spark-redis's layout open with a schema, and its own record is left alone", async () => {
      const table = newName();
      await cli('hset', `${table}:ann`, 'age', 30, 'seen', '2025-03-05 09:00:00.0', 'score', '1.0E-4');
      await cli('set', `_spark:${table}:schema`, 'serialised');
      const [row] = await redis.read({ table }, '_id string, age int, seen timestamp, score double');
      expect({ ...row, seen: row.seen.toJSON() }).toEqual({
        _id: 'ann',
        age: 30,
        seen: '2025-03-05T00:00:00Z',
        score: 1e-4,
      });
      expect(await redis.read({ 'keys.pattern': `*${table}:*`, 'infer.schema': true })).toEqual([
        { _id: `${table}:ann`, age: '30', score: '1.0E-4', seen: '2025-03-05 09:00:00.0' },
      ]);
      expect((await failureOf(redis.read({ table }))).code).toBe('UNABLE_TO_INFER_SCHEMA');
      await redis.write(keyed(table), 'id string, age int', [{ id: 'ann', age: 31 }]);
      expect(await cli('hmget', `${table}:ann`, 'age', 'score')).toBe('31\n1.0E-4');
      await redis.write(keyed(table), 'id string, age int', [{ id: 'bo', age: 2 }], 'overwrite');
      expect(await redis.read({ table })).toEqual([{ id: 'bo', age: 2 }]);
      expect(await cli('get', `_spark:${table}:schema`)).toBe('serialised');
    });

    test('300 keys give 300 rows, from every master', async () => {
      const table = await redis.numbers(300, { 'scan.count': 200, 'max.pipeline.size': 7 });
      expect(await redis.read(table)).toEqual(range(300).map((id) => ({ id, n: id })));
      for (const node of nodes()) expect(await redisCli(node, 'keys', `${table.table}:*`)).not.toBe('');
    });

    test('rows of the key alone or of NULLs are rows, and a key that is missing is none', async () => {
      const [alone, notes] = [keyed(), keyed()];
      await redis.write(alone, 'id int', [{ id: 1 }]);
      await redis.write(notes, 'id int, note string, n int', [{ id: 2 }, { id: 3, n: 1 }]);
      expect(await redis.read(alone)).toEqual([{ id: 1 }]);
      const found = await redis.frame(notes).where('id in (1, 2, 3)').select('id', 'note').collect();
      expect(byId(found)).toEqual([2, 3].map((id) => ({ id, note: null })));
    });

    test('a table with no key column gives each row a key of its own', async () => {
      const table = { table: newName() };
      await redis.write(table, 'n int', [{ n: 1 }, { n: 1 }, { n: null }]);
      expect((await redis.read(table)).map(({ n }) => n).sort()).toEqual([1, 1, null]);
      expect((await keys(`${table.table}:*`))[0]).toMatch(/:[0-9a-f]{32}$/);
    });

    test('separators, braces and glob characters are plain text in keys, prefixes and table names', async () => {
      const name = newName();
      const table = keyed(`${name}*[x]`);
      const ids = ['', ':', 'a:b', 'a*', 'a*b', 'a?', 'ab', 'a[b]', 'a\\', '{', '{}', '}{a}', 'x\r\ny'].sort();
      await redis.write(keyed(`${name}yx`), 'id string', [{ id: 'other' }]);
      for (const mode of ['append', 'overwrite'])
        await redis.write(
          table,
          'id string',
          ids.map((id) => ({ id })),
          mode,
        );
      await redis.frame(table).createOrReplaceTempView('odd');
      for (const prefix of ['', 'a*', 'a?', 'a[', 'a\\', 'a:']) {
        const found = await redis.query('select id from odd where startswith(id, :prefix)', { prefix });
        expect(found.map(({ id }) => id).sort()).toEqual(ids.filter((id) => id.startsWith(prefix)));
      }
      expect(await keys(`${name}yx:*`)).toEqual([`${name}yx:other`]);
    });

    test('tables that would share keys are refused, whichever comes first and whoever made it', async () => {
      const [a, b, c] = [newName(), newName(), newName()];
      const make = (name, mode?) => redis.write(keyed(name), 'id string', [{ id: '1' }], mode);
      await make(a);
      await make(`${b}:x`);
      await cli('hset', `${c}:x:1`, 'n', 1);
      await cli('set', `_spark:${c}:x:schema`, 'serialised');
      for (const name of [`${a}:x`, b, c])
        expect((await failureOf(make(name, 'overwrite'))).message).toMatch(/would share keys/);
      expect([await keys(`${b}:*`), await keys(`${c}:*`)]).toEqual([[`${b}:x:1`], [`${c}:x:1`]]);
    });

    test('a key of another type fails the read, unless it is to be passed over', async () => {
      const table = await redis.numbers(2);
      await cli('rpush', `${table.table}:9`, 'x');
      for (const frame of [redis.frame(table), redis.frame(table).select('id'), redis.frame(table).where('id = 9')]) {
        expect((await failureOf(frame.collect())).message).toMatch(/:9" is not a hash.*filter\.keys\.by\.type/);
      }
      expect(await redis.read({ ...table, 'filter.keys.by.type': true })).toHaveLength(2);
      expect((await failureOf(redis.write(table, 'id int', [{ id: 9 }]))).message).toMatch(/WRONGTYPE/);
    });

    test.each([
      ['7', '1.5', /Column "n" of the key ".*:7" holds "1.5"/],
      ['7', '2147483648', /holds "2147483648"/],
      ['7', '', /holds ""/],
      ['007', '1', /Column "id" .* holds "007"/],
    ])('the key %s with the int %j fails the read', async (id, n, message) => {
      const table = await redis.numbers(0);
      await cli('hset', `${table.table}:${id}`, 'n', n);
      expect(await failureOf(redis.read(table))).toMatchObject({
        code: 'INVALID_VALUE',
        message: expect.stringMatching(message),
      });
    });

    test('bytes that are not UTF-8 are not read as a string', async () => {
      const table = keyed();
      await redis.write(table, 'id int, b binary', [{ id: 1, b: Uint8Array.of(0xff) }]);
      const error = await failureOf(redis.read({ 'keys.pattern': `${table.table}:*` }, 'b string'));
      expect(error.message).toMatch(/Read it as binary/);
    });

    test('an upsert of all columns replaces the hash and its expiry, and one of some keeps the rest', async () => {
      const table = keyed();
      const key = `${table.table}:1`;
      await redis.write({ ...table, ttl: 1000 }, 'id int, a int, b int', [{ id: 1, a: 1, b: 2 }]);
      await cli('hset', key, 'stray', 'x');
      await redis.write(table, 'id int, a int', [{ id: 1, a: null }]);
      expect(await redis.read(table)).toEqual([{ id: 1, a: null, b: 2 }]);
      expect(Number(await cli('ttl', key))).toBeGreaterThan(500);
      await redis.write(table, 'id int, a int, b int', [{ id: 1, a: 5 }]);
      expect([await cli('hgetall', key), await cli('ttl', key)]).toEqual(['a\n5', '-1']);
    });

    test('the string model writes plain keys with an expiry, and refuses NULL', async () => {
      const prefix = newName();
      const options = { 'keys.pattern': `${prefix}*`, model: 'string', 'key.column': 'id', 'value.column': 'v' };
      await redis.write({ ...options, ttl: 1000 }, 'id string, v int', [{ id: '-a', v: 175 }]);
      expect(await cli('get', `${prefix}-a`)).toBe('175');
      expect(Number(await cli('ttl', `${prefix}-a`))).toBeGreaterThan(500);
      await cli('set', `${prefix}-b`, '');
      expect(await redis.read(options)).toEqual([
        { id: '-a', v: '175' },
        { id: '-b', v: '' },
      ]);
      expect(await redis.frame(options).where("id in ('-b', '-c')").count()).toBe(1);
      expect((await failureOf(redis.write(options, 'id string, v int', [{ id: 'c' }]))).message).toMatch(/"v" is NULL/);
      expect((await failureOf(redis.write(options, 'id string, v int', [], 'overwrite'))).code).toBe(
        'UNSUPPORTED_FEATURE',
      );
    });

    test('a table of strings opens by its name alone, and can be overwritten', async () => {
      const table = await redis.numbers(3, { model: 'string' });
      await redis.write(table, 'id int, n int', [{ id: 1, n: 8 }], 'overwrite');
      expect(await redis.read({ table: table.table })).toEqual([{ id: 1, n: 8 }]);
      expect((await failureOf(redis.read({ ...table, model: 'hash' }))).location).toEqual({ option: 'model' });
    });

    test('a failed overwrite leaves the old rows as they were, and one from a read of itself works', async () => {
      const table = await redis.numbers(3);
      const doomed = redis.session.sql('select int(id) id, int(100 / (9000 - id)) n from range(9001)');
      expect((await failureOf(redis.save(doomed, table, 'overwrite'))).code).toBe('DIVIDE_BY_ZERO');
      expect(await redis.read(table)).toEqual(range(3).map((id) => ({ id, n: id })));
      await redis.save(redis.frame(table).selectExpr('id + 1 as id', 'n'), { ...table, ttl: 1000 }, 'overwrite');
      expect(await redis.read(table)).toEqual(range(3).map((n) => ({ id: n + 1, n })));
      expect(Number(await cli('ttl', `${table.table}:3`))).toBeGreaterThan(500);
      expect(await keys(`_relata:stage:*${table.table}:*`)).toEqual([]);
    });

    test('a schema record that is newer or damaged is refused', async () => {
      const table = newName();
      await cli('hset', '_relata:tables', table, '{"version":2}');
      expect((await failureOf(redis.read({ table }))).message).toMatch(/has version 2.*Upgrade relata/);
      await cli('hset', '_relata:tables', table, '{"version":1}');
      expect((await failureOf(redis.read({ table }))).message).toMatch(/is damaged/);
    });
  });
});
