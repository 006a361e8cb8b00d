import { existsSync, readdirSync } from 'node:fs';
import { cp, mkdtemp, rmdir, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { makeCertificate } from '../certificate.js';
import { environmentIn, unpackDebianPackages } from '../debian-packages.js';
import { run } from '../install.js';

const ACCOUNT = { user: 'relata', password: 'test-only-pw', database: 'postgres' };
const NOBODY = { uid: 65534, gid: 65534 };
/** The first version that can give a whole database an ICU locale. */
const OLDEST = 15;

function programsIn(home) {
  const versions = join(home, 'usr/lib/postgresql');
  const usable = (existsSync(versions) ? readdirSync(versions) : []).filter((version) => version >= OLDEST);
  return usable
    .map((version) => join(versions, version, 'bin'))
    .findLast((bin) => ['postgres', 'psql'].every((program) => existsSync(join(bin, program))));
}

function unpack() {
  return unpackDebianPackages('postgresql', async (apt) => {
    const [, version] = /Depends: postgresql-(\d+)/.exec(await apt('apt-cache', 'depends', 'postgresql'));
    if (version < OLDEST) throw new Error(`this system's PostgreSQL is ${version}, and the tests need ${OLDEST}`);
    return { needsOf: [`postgresql-${version}`, `postgresql-client-${version}`] };
  });
}

/** Gives the root under which the programs are. */
export async function install() {
  return programsIn('/') ? '/' : unpack();
}

/** Runs SQL in PostgreSQL's own client, and gives the rows as lines of tab-separated values. */
export function psql({ home, port, user, password, database }, sql) {
  const target = ['--host=127.0.0.1', `--port=${port}`, `--username=${user}`, `--dbname=${database}`];
  const output = ['--quiet', '--no-align', '--tuples-only', '--field-separator=\t', '--pset=null=NULL'];
  return run(join(programsIn(home), 'psql'), ['--no-psqlrc', ...target, ...output, '--command', sql], {
    env: { ...environmentIn(home), PGPASSWORD: password, PGTZ: 'UTC', PGSSLMODE: 'disable' },
  });
}

/** PostgreSQL refuses to run as root, and `nobody` may not be let into root's folders, so all moves to a temporary one. */
async function moveOutOfRootsFolders(group, home) {
  await rmdir(group.folder);
  group.folder = await mkdtemp(join(tmpdir(), 'relata-postgresql-'));
  if (home === '/') return home;
  await cp(home, join(group.folder, 'home'), { recursive: true, verbatimSymlinks: true });
  return join(group.folder, 'home');
}

/**
 * The details have `url`, `user` and `password` for `format("jdbc")`. The process is called `postgres`. Text sorts as
 * in American English, not by bytes.
 */
export async function start(group, installed, { tls = true, flags = [] }) {
  const isRoot = process.getuid() === 0;
  const home = isRoot ? await moveOutOfRootsFolders(group, installed) : installed;
  const [data, passwordFile] = [join(group.folder, 'data'), join(group.folder, 'password')];
  await writeFile(passwordFile, ACCOUNT.password);
  const { certificate, key } = await makeCertificate(group.folder);
  if (isRoot) await run('chown', ['-hR', `${NOBODY.uid}:${NOBODY.gid}`, group.folder]);

  const as = { ...(isRoot && NOBODY), cwd: group.folder, env: environmentIn(home) };
  const account = [`--username=${ACCOUNT.user}`, `--pwfile=${passwordFile}`, '--auth=scram-sha-256'];
  const locale = ['--encoding=UTF8', '--locale=C.UTF-8', '--locale-provider=icu', '--icu-locale=en-US'];
  await run(join(programsIn(home), 'initdb'), ['--no-sync', ...account, ...locale, data], as);

  const port = await group.port(5432);
  const args = [
    ...['-D', data, '--listen_addresses=127.0.0.1', `--port=${port}`, '--unix_socket_directories=', '--fsync=off'],
    ...(tls ? ['--ssl=on', `--ssl_cert_file=${certificate}`, `--ssl_key_file=${key}`] : []),
    ...flags,
  ];
  // SIGKILL would leave its children and shared memory behind.
  group.spawn('postgres', join(programsIn(home), 'postgres'), args, { ...as, stopSignal: 'SIGQUIT' });
  const address = `127.0.0.1:${port}`;
  const url = `jdbc:postgresql://${address}/${ACCOUNT.database}`;
  const details = { ...ACCOUNT, address, port, home, certificate, url };
  await group.waitUntil(() => psql(details, 'select 1'));
  return details;
}
