import { runEach } from '../harness/run/suite-run.ts';
import type { Suite } from '../harness/suite/suite.ts';

/** Runs cases of a suite, and gives every result with its steps and events. */
export async function resultsOf(suite: Suite, cases = suite.cases, options = {}) {
  const results = [];
  await runEach(suite, cases, options, (result) => results.push(result));
  return results;
}
