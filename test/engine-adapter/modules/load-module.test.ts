import { join } from 'node:path';
import { loadModule } from '../../../engine-adapter/modules/load-module.js';
import { folderWith } from '../../apps/cli/relata.js';

test('under jest a TypeScript file, a package and an entry of relata load', async () => {
  expect(await loadModule(join(folderWith({ 'a.ts': 'export const a: number = 1;' }), 'a.ts'))).toMatchObject({ a: 1 });
  expect(await loadModule('./sdk/errors.js')).toHaveProperty('RelataError');
  expect(await loadModule('fastest-levenshtein')).toHaveProperty('distance');
  expect(await loadModule('relata/sdk')).toHaveProperty('defineSource');
});

test.each(['./gone.ts', 'gone-package', '@gone/package', 'fs', 'node:fs', 'data:text/javascript,1', '', 'a b'])(
  'there is no module %j',
  async (specifier) => {
    expect(await loadModule(specifier)).toBeUndefined();
  },
);
