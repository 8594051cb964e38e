import type { EngineName } from '../suite/engine-names.ts';
import type { Suite, TestCase, Warning } from '../suite/suite.ts';
import type { RunOptions } from './options.ts';
import { hasFailed, type CaseResult } from './results.ts';
import { SuiteRun } from './suite-run.ts';

export function casesOn(suite: Suite, connectors: readonly EngineName[] | undefined): TestCase[] {
  return suite.cases.filter(({ engine }) => engine === undefined || (connectors?.includes(engine) ?? true));
}

/** A whole run as plain data. With `bail`, the results end at the first failure. */
export async function runCases(
  suite: Suite,
  cases: readonly TestCase[],
  options: RunOptions & { readonly bail?: boolean } = {},
): Promise<{ results: CaseResult[]; warnings: Warning[] }> {
  const run = new SuiteRun(suite, cases, options);
  try {
    const results: CaseResult[] = [];
    for (const testCase of cases) {
      const result = await run.take(testCase);
      results.push(result);
      if (options.bail && hasFailed(result)) break;
    }
    options.signal?.throwIfAborted();
    return { results, warnings: run.warnings };
  } finally {
    await run.close();
  }
}
