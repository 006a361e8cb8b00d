import { chmod } from 'node:fs/promises';
import { join } from 'node:path';
import { run } from './install.js';

/** Makes a self-signed certificate for the name `localhost` alone, and gives the paths of it and its key. */
export async function makeCertificate(folder, name = 'server') {
  const [certificate, key] = [join(folder, `${name}.crt`), join(folder, `${name}.key`)];
  const subject = ['-subj', '/CN=localhost', '-addext', 'subjectAltName=DNS:localhost'];
  const newKey = ['-newkey', 'ec', '-pkeyopt', 'ec_paramgen_curve:prime256v1', '-nodes', '-keyout', key];
  await run('openssl', ['req', '-x509', '-days', '30', ...subject, ...newKey, '-out', certificate]);
  await chmod(key, 0o600);
  return { certificate, key };
}
