import { parseClickHouseSource, parseEngineNames } from '../suite/engine-names.ts';
import { readSuite } from '../suite/read-suite.ts';
import { describeFailure } from './describe.ts';
import { showPlace } from '../text/display.ts';
import { casesOn, runCases } from './run-cases.ts';
import { applyUpdate } from './update.ts';

export interface RunSuiteOptions {
  /** Run on these of the suite's engines only. */
  readonly connectors?: readonly string[] | undefined;
  /** `embedded`, `container` or a URL. */
  readonly clickhouse?: string | undefined;
  /** Run only the tests whose title matches. */
  readonly filter?: RegExp | undefined;
  /** Write the results that differ, as `--update` does. */
  readonly update?: boolean | undefined;
  readonly accept?: readonly ('differences' | 'errors')[] | undefined;
  /** Milliseconds for each test, in place of the suite's own limits. */
  readonly timeout?: number | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface SuiteResult {
  /** True if some test matched and none failed. */
  readonly ok: boolean;
  readonly tests: readonly TestResult[];
  /** Each as `path:line: message`. */
  readonly warnings: readonly string[];
}

export interface TestResult {
  /** `name [engine]`, or `name` in Rill's format. */
  readonly title: string;
  readonly line: number;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** The failure as the terminal shows it, or the reason for skipping. */
  readonly message: string | undefined;
}

/**
 * Runs one suite in this process, with no test runner. It rejects if the suite is invalid.
 *
 * @example
 * const { ok, tests } = await runSuite('tests/sales.sluice.yaml', { connectors: ['duckdb'] });
 */
export async function runSuite(path: string, options: RunSuiteOptions = {}): Promise<SuiteResult> {
  const { filter, update = false, accept = [], timeout, signal } = options;
  const connectors = options.connectors && parseEngineNames(options.connectors);
  const clickhouse = options.clickhouse === undefined ? undefined : parseClickHouseSource(options.clickhouse);
  const suite = await readSuite(path);
  const cases = casesOn(suite, connectors).filter(({ title }) => !filter || title.search(filter) >= 0);
  const { results, warnings } = await runCases(suite, cases, {
    connectors,
    clickhouse,
    timeout,
    signal,
    allSteps: update,
  });
  const applied = update ? await applyUpdate(suite, results, accept) : undefined;

  const tests = results.map((result): TestResult => {
    const failure = describeFailure(applied?.amend(result) ?? result, { color: false });
    const status = result.skipped !== undefined ? 'skipped' : failure === undefined ? 'passed' : 'failed';
    return {
      title: result.testCase.title,
      line: result.testCase.place.line,
      status,
      message: result.skipped ?? failure,
    };
  });
  return {
    ok: tests.length > 0 && tests.every(({ status }) => status !== 'failed'),
    tests,
    warnings: warnings.map(({ message, place }) => `${showPlace(place)}: ${message}`),
  };
}
