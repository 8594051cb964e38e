import { failureOf, type CaseResult } from '../run/results.ts';
import { casesOn, SuiteRun } from '../run/suite-run.ts';
import { readSuite } from '../suite/read-suite.ts';
import type { TargetOptions } from '../targets/target.ts';
import { closingAfter } from '../process/signals.ts';
import type { ExistingSuite } from './existing-suite.ts';

/** A test that a suite had before it was extended, and that fails now. */
export interface FailingTest {
  readonly name: string;
  /** The error that it gives. Undefined if it gives rows, but not the expected ones. */
  readonly error: string | undefined;
}

/** Runs the suite's earlier tests on its new text. One with `live` connectors is not run, since `init` stays offline. */
export async function failingTests(
  { suite: { path, live }, engine, testNames }: ExistingSuite,
  options: TargetOptions,
): Promise<FailingTest[]> {
  if (live.length > 0) return [];
  const suite = await readSuite(path);
  const cases = casesOn(suite, [engine], ['builtin']).filter(({ name }) => testNames.includes(name));
  const run = new SuiteRun(suite, cases, options);
  const results = await closingAfter(run, () => Promise.all(cases.map((testCase) => run.take(testCase))));
  return results.flatMap(described);
}

/** A test whose result has not been written yet is left out. */
function described({ testCase: { name }, steps }: CaseResult): FailingTest[] {
  const step = steps.find(failureOf);
  if (!step || failureOf(step)?.reason === 'no_result') return [];
  return [{ name, error: 'error' in step.outcome ? step.outcome.error.message.split('\n')[0] : undefined }];
}
