import { existsSync } from 'node:fs';
import { mkdir, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { makeCertificate } from '../certificate.js';
import { environmentIn, unpackDebianPackages } from '../debian-packages.js';
import { run } from '../install.js';

/** Debian's redis-server is a link to this program, which acts by the name that it is started under. */
const SERVER = 'usr/bin/redis-check-rdb';

/** Gives the root under which the programs are. */
export async function install() {
  if ([`/${SERVER}`, '/usr/bin/redis-cli', '/usr/bin/redis-benchmark'].every(existsSync)) return '/';
  return unpackDebianPackages('redis', () => ({ needsOf: ['redis-tools'] }));
}

/** Runs Redis's own client on a server, and gives what it prints, less the last line break. */
export async function redisCli({ home, port, password }, ...args) {
  const env = { ...environmentIn(home), ...(password && { REDISCLI_AUTH: password }) };
  const target = ['-h', '127.0.0.1', '-p', String(port), '-c'];
  return (await run(join(home, 'usr/bin/redis-cli'), [...target, ...args.map(String)], { env })).replace(/\n$/, '');
}

/** Starts one more process in a group, with these lines of configuration, and waits until it answers. */
export async function startNode(group, home, name, { lines = [], usualPort, password, sentinel = false } = {}) {
  const port = await group.port(usualPort);
  const folder = join(group.folder, name);
  await mkdir(folder);
  const own = sentinel ? [] : ['save ""', 'repl-diskless-sync-delay 0', 'enable-debug-command local'];
  const login = password ? [`requirepass ${password}`, ...(sentinel ? [] : [`masterauth ${password}`])] : [];
  const file = join(folder, 'redis.conf');
  await writeFile(file, ['bind 127.0.0.1', `port ${port}`, ...own, ...login, ...lines, ''].join('\n'));
  const options = { argv0: 'redis-server', cwd: folder, env: environmentIn(home) };
  group.spawn(name, join(home, SERVER), [file, ...(sentinel ? ['--sentinel'] : [])], options);
  const node = { name, home, port, password, address: `127.0.0.1:${port}` };
  await group.waitUntil(async () => (await redisCli(node, 'ping')) === 'PONG');
  return node;
}

/** Three masters with a third of the slots each. The bus listens where the server does, on loopback. */
export async function startCluster(group, home) {
  const nodes = [];
  for (let i = 0; i < 3; i++) {
    const bus = await group.port(17_000 + i);
    const lines = ['cluster-enabled yes', `cluster-port ${bus}`, 'cluster-node-timeout 60000'];
    const node = await startNode(group, home, `master-${i}`, { lines, usualPort: 7000 + i });
    const [first, next] = [i, i + 1].map((part) => Math.round((part * 16_384) / 3));
    await redisCli(node, 'cluster', 'set-config-epoch', i + 1);
    await redisCli(node, 'cluster', 'addslotsrange', first, next - 1);
    for (const other of nodes) await redisCli(node, 'cluster', 'meet', '127.0.0.1', other.port, other.bus);
    nodes.push({ ...node, bus, id: await redisCli(node, 'cluster', 'myid') });
  }
  for (const node of nodes) {
    await group.waitUntil(async () => /state:ok.*slots_ok:16384/s.test(await redisCli(node, 'cluster', 'info')));
  }
  return nodes;
}

/** The details are those of one server, with the masters of a cluster in `cluster`. `tls` adds a port for TLS. */
export async function start(group, home, { cluster = true, tls = false, password }) {
  const secure = tls && { ...(await makeCertificate(group.folder)), tlsPort: await group.port(6380) };
  const files = { cert: secure.certificate, key: secure.key, 'ca-cert': secure.certificate };
  const lines = tls
    ? [`tls-port ${secure.tlsPort}`, ...Object.entries(files).map(([kind, path]) => `tls-${kind}-file "${path}"`)]
    : [];
  const single = await startNode(group, home, 'single', { lines, usualPort: 6379, password });
  return { ...single, ...secure, cluster: cluster ? await startCluster(group, home) : [] };
}
