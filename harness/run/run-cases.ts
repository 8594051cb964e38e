// To be deleted: use `runEach` and `casesOn` from suite-run.ts, and put a mutant's files in the case's setup.
import type { Suite, TestCase } from '../suite/suite.ts';
import { withTexts } from './instances.ts';
import type { RunOptions } from './options.ts';
import type { CaseResult } from './results.ts';
import { runEach } from './suite-run.ts';

export { casesOn } from './suite-run.ts';

export async function runCases(
  suite: Suite,
  cases: readonly TestCase[],
  { files, ...options }: RunOptions & { readonly files?: Readonly<Record<string, string>> | undefined } = {},
): Promise<{ results: CaseResult[] }> {
  const results: CaseResult[] = [];
  const changed = files
    ? cases.map((each) => ({ ...each, setup: { ...each.setup, files: withTexts(each.setup.files, files) } }))
    : cases;
  await runEach(suite, changed, options, (result) => results.push(result));
  return { results };
}
