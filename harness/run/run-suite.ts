import { parseClickHouseSource, parseDruidSource, parseEngineNames } from '../suite/engine-names.ts';
import { readSuite } from '../suite/read-suite.ts';
import { parseTargetNames } from '../suite/target-names.ts';
import { describeFailure } from './describe.ts';
import { differencesMet } from './differences.ts';
import { showPlace } from '../text/display.ts';
import type { CaseResult } from './results.ts';
import { casesOn, runEach } from './suite-run.ts';

export interface RunSuiteOptions {
  /** Run on these of the suite's engines only. */
  readonly connectors?: readonly string[] | undefined;
  /** `embedded`, `container` or a URL. */
  readonly clickhouse?: string | undefined;
  /** `local` or a URL. */
  readonly druid?: string | undefined;
  /** `builtin`, `rill` or both. Default: `builtin`. */
  readonly target?: string | readonly string[] | undefined;
  /** The Rill program: a path, or a name on the PATH. Default: `rill`. */
  readonly rill?: string | undefined;
  /** Run only the tests whose title matches. */
  readonly filter?: RegExp | undefined;
  /** Write the results that differ, as `--update` does. */
  readonly update?: boolean | undefined;
  readonly accept?: readonly ('differences' | 'errors')[] | undefined;
  /** Fail on any report of a difference from Rill, and if every test is skipped, as `--strict` does. */
  readonly strict?: boolean | undefined;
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
  /** The Rill that answered, such as `Rill 0.78.1`. Absent if none did. */
  readonly rillVersion?: string;
}

export interface TestResult {
  /** `name [engine]` or `name [engine on rill]`, or `name` in Rill's format. */
  readonly title: string;
  readonly line: number;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** The failure as the terminal shows it, or the reason for skipping. */
  readonly message: string | undefined;
  /** The ids of the differences from Rill that the test met, in its project's files or its own question. */
  readonly differences: readonly string[];
}

/**
 * Runs one suite in this process, with no test runner. It rejects if the suite is invalid.
 *
 * @example
 * const { ok, tests } = await runSuite('tests/sales.sluice.yaml', { connectors: ['duckdb'] });
 */
export async function runSuite(path: string, options: RunSuiteOptions = {}): Promise<SuiteResult> {
  const { filter, update, accept, timeout, signal, strict } = options;
  const connectors = options.connectors && parseEngineNames(options.connectors);
  const clickhouse = options.clickhouse === undefined ? undefined : parseClickHouseSource(options.clickhouse);
  const druid = options.druid === undefined ? undefined : parseDruidSource(options.druid);
  const targets = parseTargetNames(options.target ?? 'builtin');
  const suite = await readSuite(path, { timeout });
  const cases = casesOn(suite, connectors, targets).filter(
    ({ title }) => !filter || title.search(filter) >= 0,
  );
  const tests: TestResult[] = [];
  const run = { connectors, clickhouse, druid, rill: options.rill, timeout, signal, update, accept, strict };
  const summary = await runEach(suite, cases, run, (result) => tests.push(testResult(result)));
  if (summary.update && 'error' in summary.update) throw summary.update.error;
  const failsOnReports = strict === true && summary.warnings.some(({ difference }) => difference);
  const counted = strict ? tests.filter(({ status }) => status !== 'skipped') : tests;
  return {
    ok: counted.length > 0 && tests.every(({ status }) => status !== 'failed') && !failsOnReports,
    tests,
    warnings: summary.warnings.map(({ message, place }) => `${showPlace(place)}: ${message}`),
    ...(summary.versions[0] !== undefined && { rillVersion: summary.versions[0] }),
  };
}

function testResult(result: CaseResult): TestResult {
  const { testCase, skipped } = result;
  const failure = describeFailure(result, { color: false });
  const status = skipped !== undefined ? 'skipped' : failure === undefined ? 'passed' : 'failed';
  return {
    title: testCase.title,
    line: testCase.place.line,
    status,
    message: skipped ?? failure,
    differences: differencesMet(result),
  };
}
