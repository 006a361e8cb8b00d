import { mkdir, readdir, rm } from 'node:fs/promises';
import { join } from 'node:path';
import { installOnce, run } from './install.js';

/**
 * Unpacks Debian packages, and those that they need and the machine lacks, into `.services/<name>`. Nothing is
 * installed on the system, so no package script runs and no service starts. `choose` gives `needsOf`, the packages whose
 * dependencies are followed, and `also` those that are taken for their files alone.
 */
export function unpackDebianPackages(name, choose) {
  return installOnce(name, async (draft) => {
    const work = join(draft, 'apt');
    await mkdir(join(work, 'lists', 'partial'), { recursive: true });
    // Lists of our own, since the machine's may be missing or stale, and only root may update those.
    const own = ['-o', `Dir::State::Lists=${work}/lists`, '-o', `Dir::Cache=${work}`, '-o', 'Debug::NoLocking=1'];
    const apt = (program, ...args) =>
      run(program, [...own, ...args], { cwd: work, env: { ...process.env, LC_ALL: 'C' } });
    await apt('apt-get', 'update');
    const { needsOf, also = [] } = await choose(apt);
    const plan = await apt('apt-get', 'install', '--simulate', '--no-install-recommends', ...needsOf);
    const lacking = [...plan.matchAll(/^Inst (\S+) \(/gm)].map((match) => match[1]);
    await apt('apt-get', 'download', ...new Set([...needsOf, ...lacking, ...also]));
    for (const file of await readdir(work)) {
      if (file.endsWith('.deb')) await run('dpkg', ['-x', join(work, file), draft]);
    }
    await rm(work, { recursive: true });
  });
}

/** The environment in which programs unpacked under `root` find their libraries, and none of the user's settings. */
export function environmentIn(root) {
  const triplet = `${process.arch === 'arm64' ? 'aarch64' : 'x86_64'}-linux-gnu`;
  const libraries = [join(root, 'usr/lib', triplet), join(root, 'lib', triplet)];
  return { PATH: process.env.PATH, LC_ALL: 'C.UTF-8', LD_LIBRARY_PATH: libraries.join(':') };
}
