import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { folderWith, ROOT, start } from '../../apps/cli/relata.js';

const LOADER = pathToFileURL(join(ROOT, 'dist/engine-adapter/modules/load-module.js'));
const esmOnly = (folder, name, value) => ({
  [`${folder}/package.json`]: JSON.stringify({ name, type: 'module', exports: { '.': { import: './lib.js' } } }),
  [`${folder}/lib.js`]: `export const value = '${value}';`,
});
const FILES = {
  'script/main.mjs': `import { loadModule } from '${LOADER}';
    const outcomes = {};
    for (const specifier of process.argv.slice(2)) {
      outcomes[specifier] = await loadModule(specifier).then((module) => module?.value ?? 'none', (error) => error.code + ': ' + error.message);
    }
    console.log(JSON.stringify(outcomes));`,
  ...esmOnly('script/node_modules/beside-script', 'beside-script', 'script'),
  ...esmOnly('script/node_modules/@a/both', '@a/both', 'script'),
  ...esmOnly('work/node_modules/@a/both', '@a/both', 'work'),
  ...esmOnly('work/folder', 'in-folder', 'folder'),
  'work/package.json': '{ "type": "commonjs" }',
  'work/a #1.ts':
    "import { b } from './b.js'; import { c } from './c'; import { d } from './d'; enum E { e = 'e' } export const value: string = await (b + c + d + E.e);",
  'work/b.ts': "export const b = 'b' as string;",
  'work/c.ts': "import { type X } from './b'; export const c = 'c';",
  'work/d/index.ts': "export const d = 'd';",
  'work/sdk.ts': "import { types } from 'relata/sdk'; export const value = String(types.int);",
  'work/own/node_modules/relata/package.json':
    '{ "name": "relata", "type": "module", "exports": { "./sdk": "./sdk.js" } }',
  'work/own/node_modules/relata/sdk.js': "export const value = 'installed';",
  'work/own/sdk.ts': "export * from 'relata/sdk';",
  'work/bad.ts': 'export const a = 1;\nexport const b: = 2;',
  'work/needs.ts': "import 'gone';",
  'work/node_modules/unbuilt/package.json': '{ "name": "unbuilt", "exports": "./dist/index.js" }',
};
const CASES = [
  ['TypeScript as an ES module, with its imports however they are spelt', './a #1.ts', /^bcde$/],
  ['a file named with no folder', 'sdk.ts', /^int$/],
  ['the running relata where none is installed', './sdk', /^int$/],
  ['the installed relata where there is one', './own/sdk.ts', /^installed$/],
  ["the working directory's package first", '@a/both', /^work$/],
  ["the script's package otherwise", 'beside-script', /^script$/],
  ['a package by its folder', './folder', /^folder$/],
  ['nothing for a file that does not exist', './gone.ts', /^none$/],
  ['nothing for a package that does not exist', 'gone', /^none$/],
  [
    'one message for a syntax error',
    './bad.ts',
    /^TYPESCRIPT_SYNTAX_ERROR: .*bad\.ts, line 2, position 16: Unexpected "="\.$/,
  ],
  ['an error for a file whose import is missing', './needs.ts', /^ERR_MODULE_NOT_FOUND: .*'gone'/],
  ['an error for a package that is not built', 'unbuilt', /^ERR_MODULE_NOT_FOUND: .*dist/],
];

let outcomes;
beforeAll(async () => {
  const args = ['../script/main.mjs', ...CASES.map(([, specifier]) => specifier)];
  outcomes = JSON.parse((await start(process.execPath, args, join(folderWith(FILES), 'work')).ended).stdout);
});

test.each(CASES)('loadModule gives %s', (_, specifier, expected) => {
  expect(outcomes[specifier]).toMatch(expected);
});
