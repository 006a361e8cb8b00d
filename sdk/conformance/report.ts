/** The outcome of one check. */
export interface CheckResult {
  /** Such as `filter pushdown`. */
  readonly capability: string;
  readonly check: string;
  readonly status: 'pass' | 'fail' | 'not offered';
  /** For a failure, what went wrong and what to mend. Otherwise what was refused or excused, or why nothing ran. */
  readonly notes: readonly string[];
}

/** What a run of the kit found. `relata conform --format json` prints it as it is. */
export interface ConformanceReport {
  /** The version of this format. */
  readonly version: 1;
  readonly connector: string;
  /** Repeats the run's rows and filters. */
  readonly seed: number;
  /** Whether no check failed. */
  readonly passed: boolean;
  /** The reasons of the harness's known limits. */
  readonly knownLimits: readonly string[];
  readonly results: readonly CheckResult[];
}

const LABELS: Record<CheckResult['status'], string> = { pass: 'pass', fail: 'FAIL', 'not offered': 'not offered' };
const INDENT = ' '.repeat(15);

/** The report as text, capability by capability. */
export function formatReport({ connector, seed, knownLimits, results }: ConformanceReport): string {
  const lines = [`Conformance of ${connector} (seed ${seed})`];
  results.forEach(({ capability, check, status, notes }, i) => {
    if (capability !== results[i - 1]?.capability) lines.push('', capability);
    const head = `  ${LABELS[status]}`.padEnd(INDENT.length) + check;
    if (status === 'not offered') lines.push(`${head}: ${notes.join(' ')}`);
    else lines.push(head, ...notes.flatMap((note) => note.split('\n')).map((line) => `${INDENT}  ${line}`));
  });
  if (knownLimits.length > 0) lines.push('', 'known limits', ...knownLimits.map((reason) => `  ${reason}`));
  const count = (status: CheckResult['status']): number => results.filter((each) => each.status === status).length;
  return [...lines, '', `${count('pass')} passed, ${count('fail')} failed, ${count('not offered')} not offered`].join(
    '\n',
  );
}
