import { existsSync } from 'node:fs';
import { writeFile } from 'node:fs/promises';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { makeCertificate } from '../certificate.js';
import { environmentIn, unpackDebianPackages } from '../debian-packages.js';
import { run } from '../install.js';

const ACCOUNT = { user: 'relata', password: 'test-only-pw', database: 'test' };

/** Gives the root under which the programs are. */
export async function install() {
  if (['/usr/sbin/mariadbd', '/usr/bin/mariadb', '/usr/bin/mariadb-install-db'].every(existsSync)) return '/';
  return unpackDebianPackages('mariadb', () => ({
    needsOf: ['mariadb-server-core', 'mariadb-client-core'],
    also: ['mariadb-server'],
  }));
}

/** Runs SQL in MariaDB's own client, and gives the rows as lines of tab-separated, unescaped values. */
export function mariadb({ home, port, user, password, database }, sql) {
  const target = ['--protocol=tcp', '--host=127.0.0.1', `--port=${port}`, `--user=${user}`, `--database=${database}`];
  const output = ['--batch', '--raw', '--skip-column-names', '--default-character-set=utf8mb4', '--local-infile=1'];
  return run(join(home, 'usr/bin/mariadb'), ['--no-defaults', ...target, ...output, '--execute', sql], {
    env: { ...environmentIn(home), MYSQL_PWD: password },
  });
}

/** The details have `url`, `user` and `password` for `format("jdbc")`. The process is called `mariadbd`. */
export async function start(group, home, { tls = true, flags = [] }) {
  const env = environmentIn(home);
  const port = await group.port(3306);
  const places = ['--no-defaults', `--basedir=${join(home, 'usr')}`, `--datadir=${join(group.folder, 'data')}`];
  const common = [...places, `--user=${userInfo().username}`, '--skip-name-resolve'];
  await run(join(home, 'usr/bin/mariadb-install-db'), [...common, '--skip-test-db', '--force'], { env });

  const { user, password, database } = ACCOUNT;
  const setUp = join(group.folder, 'set-up.sql');
  const statements = [
    `create database if not exists ${database};`,
    `create user if not exists ${user}@'127.0.0.1' identified by '${password}';`,
    `grant all on *.* to ${user}@'127.0.0.1' with grant option;`,
  ];
  await writeFile(setUp, statements.join('\n'));
  const { certificate, key } = await makeCertificate(group.folder);
  const args = [
    ...[...common, '--bind-address=127.0.0.1', `--port=${port}`, '--socket=mariadb.sock', `--init-file=${setUp}`],
    ...['--character-set-server=utf8mb4', '--collation-server=utf8mb4_general_ci', `--tmpdir=${group.folder}`],
    ...['--innodb-flush-log-at-trx-commit=0', '--innodb-use-native-aio=0', '--debug-no-sync'],
    ...(tls ? [`--ssl-cert=${certificate}`, `--ssl-key=${key}`] : ['--skip-ssl']),
    ...flags,
  ];
  group.spawn('mariadbd', join(home, 'usr/sbin/mariadbd'), args, { env });
  const address = `127.0.0.1:${port}`;
  const details = { ...ACCOUNT, address, port, home, certificate, url: `jdbc:mariadb://${address}/${database}` };
  await group.waitUntil(() => mariadb(details, 'select 1'));
  return details;
}
