// Installs the dependencies if they are missing or out of date, and builds. Needs nothing but Node and npm.
import { spawnSync } from 'node:child_process';
import { statSync } from 'node:fs';

const changed = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;
const installed = changed('node_modules/.package-lock.json') >= changed('package-lock.json');

// `npm ci` builds too, through the `prepare` script.
const command = installed ? 'npm run -s build' : 'npm ci --include=dev --no-audit --no-fund';
process.exitCode = spawnSync(command, { shell: true, stdio: ['ignore', process.stderr, process.stderr] }).status ?? 1;
