/**
 * The test kit for connectors. Describe the store with {@link defineHarness}, then run `relata conform` on that file
 * or call {@link testConformance} in a test.
 *
 * @packageDocumentation
 */
export { defineHarness, type Harness, type KnownLimit, type TestColumn, type TestTable } from './harness.js';
export { formatReport, type CheckResult, type ConformanceReport } from './report.js';
export { checkConformance, testConformance, type ConformanceOptions, type TestRunner } from './run.js';
