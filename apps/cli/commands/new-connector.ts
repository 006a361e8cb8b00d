import { relative } from 'node:path';
import { scaffoldConnector } from '../../scaffold/scaffold.js';

/** Writes a connector package in a new folder under the current one. Gives the exit code. */
export async function newConnector(name: string): Promise<number> {
  const folder = relative(process.cwd(), await scaffoldConnector(name, process.cwd()));
  process.stdout.write(`Wrote the package ${name} in ${folder}. Next:\n\n  cd ${folder}\n  npm install\n  npm test\n`);
  return 0;
}
