import { groupBy } from '../../src/base/index.ts';
import { defaultEngine, engines } from '../../src/index.ts';
import { describeFailure } from '../run/describe.ts';
import { indent, showPlace } from '../text/display.ts';
import { timeoutOf, type RunOptions } from '../run/options.ts';
import { hasFailed, type CaseResult } from '../run/results.ts';
import { casesOn, runEach } from '../run/suite-run.ts';
import type { Suite, TestCase } from '../suite/suite.ts';
import { readTestableProject, reachedIds } from '../coverage/project/testable-project.ts';
import type { TestableProject, CoverageId } from '../coverage/project/testable-project.ts';
import { makeMutants, type Mutant } from './make-mutants.ts';
import { MutantRunner } from './mutant-runner.ts';

/** The passing tests of a suite that share one setup and engine, and the mutants of their project. */
export interface BaselineGroup {
  readonly suite: Suite;
  /** The group's first test, without `stepped`. It gives the setup and the engine of them all. */
  readonly sample: TestCase;
  readonly tests: readonly BaselineTest[];
  readonly project: TestableProject;
  readonly mutants: readonly Mutant[];
  readonly runner: MutantRunner;
}

interface BaselineTest extends Pick<CaseResult, 'testCase' | 'milliseconds'> {
  readonly reached: ReadonlySet<CoverageId>;
}

/** A mutant hangs if a test takes this many times as long as the slowest did before, its build included. */
const slowdown = 10;
const shortestLimit = 5000;

/** Runs a suite unchanged. It throws if a test fails, since that test would seem to catch every mutant. */
export async function dryRun(
  suite: Suite,
  options: RunOptions,
  onPass: () => void,
): Promise<BaselineGroup[]> {
  const passed: BaselineTest[] = [];
  await runEach(suite, casesOn(suite, options.connectors), options, (result) => {
    if (hasFailed(result)) throw baselineError('a test already fails on the unchanged project', result);
    const { testCase, milliseconds, steps, skipped } = result;
    if (skipped !== undefined) return;
    onPass();
    passed.push({ testCase, milliseconds, reached: reachedIds(steps) });
  });

  const groups: BaselineGroup[] = [];
  for (const [{ files }, tests] of groupBy(passed, ({ testCase }) => testCase.setup)) {
    const sample = { ...tests[0].testCase, stepped: false };
    const twin = groups.find(
      (each) => each.sample.setup.files === files && each.sample.engine === sample.engine,
    );
    const project = twin?.project ?? (await readTestableProject(suite, sample));
    const mutants = twin?.mutants ?? (await makeMutants(project, suite, sample));
    const runner = new MutantRunner(suite, sample, {
      ...options,
      timeout: options.timeout ?? hangLimit(tests),
    });
    groups.push({ suite, sample, tests, project, mutants, runner });
  }
  return groups;
}

function hangLimit(tests: readonly BaselineTest[]): number {
  const slowest = tests.reduce((most, { milliseconds }) => Math.max(most, milliseconds), 0);
  const allowed = tests.reduce((most, { testCase }) => Math.max(most, timeoutOf(testCase, {})), 0);
  return Math.min(allowed, Math.max(shortestLimit, Math.ceil(slowest * slowdown)));
}

export function casesReaching({ tests }: BaselineGroup, ids: readonly CoverageId[]): TestCase[] {
  return tests.filter(({ reached }) => ids.some((id) => reached.has(id))).map(({ testCase }) => testCase);
}

/** Ranks a group by how slowly its engine starts a project. */
export function startupCost({ sample }: BaselineGroup): number {
  return engines[sample.engine ?? defaultEngine].capabilities.startupCost;
}

/** The error that ends the whole run, because a test failed on the unchanged project. */
export function baselineError(reason: string, result: CaseResult): Error {
  const { place, title } = result.testCase;
  const failure = indent(describeFailure(result, { color: false }) ?? '');
  return new Error(
    `${reason}, so Sluice cannot tell which mistakes the tests catch\n\nFAIL ${showPlace(place)}  ${title}\n\n${failure}`,
  );
}
