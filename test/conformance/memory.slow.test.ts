import type { Harness } from 'relata/conformance';
import { DefaultSource } from 'relata/connectors/memory';
import { expectConformance, TIMEOUT_MS } from './expect-conformance.js';

const harness = (keyed: boolean): Harness => ({
  name: 'memory',
  source: DefaultSource,
  options: ({ name, keyColumns }) => ({ table: name, numPartitions: 3, keyColumns: keyed ? keyColumns.join() : '' }),
});

const NOT_OFFERED = ['inexact filters', 'direct file reads', 'secrets', 'top-N pushdown', 'aggregate pushdown'];
const NEED_A_KEY = ['upsert', 'of two upserts', 'update', 'delete'];

test('memory tables with a key pass the kit', () => expectConformance(harness(true), NOT_OFFERED), TIMEOUT_MS);

test(
  'memory tables with no key pass the kit',
  () => expectConformance(harness(false), [...NOT_OFFERED, ...NEED_A_KEY]),
  TIMEOUT_MS,
);
