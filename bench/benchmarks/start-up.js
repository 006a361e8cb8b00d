import assert from 'node:assert/strict';
import { inTurns, node, relata, seconds, timed } from '../harness/measure.js';

export async function run() {
  const { ours, bare } = await inTurns(8, {
    ours: () => timed(async () => assert.equal(await relata(['sql', '--format', 'tsv', '-e', 'select 1']), '1\n')),
    bare: () => timed(() => node(['-e', '0'])),
  });
  return [
    {
      work: '`relata sql -e "select 1"`, whole process',
      ours: seconds(ours.warm),
      peer: `bare Node ${seconds(bare.warm)}`,
      target: 'under 0.5 s',
      met: ours.warm < 0.5,
    },
  ];
}
