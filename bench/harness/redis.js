import { join } from 'node:path';
import { createSession } from 'relata';
import { environmentIn } from '../../test/services/debian-packages.js';
import { run } from '../../test/services/install.js';
import { redisCli } from '../../test/services/servers/redis.js';
import { startService } from '../../test/services/start.js';

export const ROWS = 200_000;
export const FIELDS = ['name', 'country', 'height', 'score'];
/** The most that relata may take, as a multiple of the peer's time. */
export const ALLOWED = 1.5;

/** The ids have twelve digits, as do the random numbers that redis-benchmark puts in its keys. */
const PEOPLE = `select lpad(string(id), 12, '0') id, concat('person number ', id) name, concat('C', id % 90) country,
  int(140 + id % 60) height, id * 7919 % 1000003 score from range(${ROWS})`;

/** A new Redis, a session, and the rows as a frame over a Parquet file. */
export async function startRedis(cleanUp) {
  const { details, group } = await startService('redis', { cluster: false });
  cleanUp(() => group.stop());
  const session = await createSession();
  cleanUp(() => session.close());
  const path = join(group.folder, 'people');
  await (await session.sql(PEOPLE)).write.format('parquet').save(path);
  const people = session.read.parquet(path);
  const options = { host: details.address, table: 'people', 'key.column': 'id' };
  const program = (name) => join(details.home, 'usr/bin', name);
  const target = ['-h', '127.0.0.1', '-p', String(details.port)];
  const env = environmentIn(details.home);
  return {
    port: details.port,
    folder: group.folder,
    people,
    cli: (...args) => redisCli(details, ...args),
    benchmark: (...args) => run(program('redis-benchmark'), [...target, ...args.map(String)], { env }),
    pipe: (file) => run('sh', ['-c', 'exec "$@" < "$0"', file, program('redis-cli'), ...target, '--pipe'], { env }),
    write: (frame, more) =>
      frame.write
        .format('redis')
        .options({ ...options, ...more })
        .mode('append')
        .save(),
    read: () => session.read.format('redis').options(options).load(),
  };
}
