import { resolve } from 'node:path';
import { loadModule } from '../../../engine-adapter/modules/load-module.js';
import { checkConformance, formatReport, type Harness } from '../../../sdk/conformance/index.js';
import { UsageError } from '../report.js';

/** Runs the kit on the default export of a file and prints the report. Gives the exit code. */
export async function conform(harness: string, options: { format: 'text' | 'json'; seed?: number }): Promise<number> {
  const module = (await loadModule(resolve(harness))) as { default?: Harness } | undefined;
  if (module === undefined) throw new UsageError(`There is no harness at ${harness}.`);
  if (module.default === undefined) {
    throw new UsageError(`${harness} has no default export. End it with: export default defineHarness({ ... }).`);
  }
  const report = await checkConformance(module.default, { seed: options.seed });
  process.stdout.write(`${options.format === 'json' ? JSON.stringify(report, null, 2) : formatReport(report)}\n`);
  return report.passed ? 0 : 1;
}
