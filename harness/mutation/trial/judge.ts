import { errorCode, SluiceError } from '../../../src/index.ts';
import { overlap } from '../../run/options.ts';
import { failureOf, type StepResult } from '../../run/results.ts';
import type { TestCase } from '../../suite/suite.ts';
import type { Mutant } from '../mutants.ts';
import type { MutantResult } from '../report.ts';
import { refusal } from './baseline.ts';
import type { Bench } from './bench.ts';

export interface Judgement {
  readonly status: MutantResult['status'];
  readonly testsRun: number;
  readonly failed?: TestCase | undefined;
}

/** Runs tests on a mutant until one fails. Most fall to the first, so it runs alone; then ever more at a time. */
export async function judge(bench: Bench, mutant: Mutant, cases: readonly TestCase[]): Promise<Judgement> {
  let testsRun = 0;
  while (testsRun < cases.length) {
    const batch = cases.slice(testsRun, testsRun + Math.min(Math.max(testsRun, 1), overlap));
    const results = await bench.run(mutant, batch);
    testsRun += batch.length;
    for (const [index, failed] of batch.entries()) {
      const step = results[index]?.find(failureOf);
      if (!step) continue;
      const status = statusOf(step, mutant);
      if (status !== 'killed') await blameMutant(bench, failed);
      return { status, testsRun, failed };
    }
  }
  return { status: 'survived', testsRun };
}

/** What a failed step says of a mutant. SQL that the engine refuses would fail any test, and so credits none. */
export function statusOf(
  { step, outcome, events }: StepResult,
  { resource }: Mutant,
): Exclude<Judgement['status'], 'survived'> {
  if ('answer' in outcome) {
    const showsBuild = step.request?.resolver === 'resource_status';
    const failsDataTest = events.some(
      (event) => event.type === 'build_failure' && event.code === 'data_test_failed',
    );
    return showsBuild && !failsDataTest ? 'unbuildable' : 'killed';
  }
  const { error } = outcome;
  const kind = error instanceof SluiceError ? error.kind : 'project';
  if (kind === 'aborted') return 'timed_out';
  const code = errorCode(error);
  if (code === 'data_test_failed') return 'killed';
  const isRefused =
    ['project', 'query', 'unavailable'].includes(kind) ||
    code === 'condition_failed' ||
    (resource.kind === 'api' && (code === 'metrics_sql' || code === 'unknown_field'));
  return isRefused ? 'unbuildable' : 'killed';
}

/** An engine that has gone down, or a machine that is too slow, must not pass for the mutant's doing. */
async function blameMutant(bench: Bench, testCase: TestCase): Promise<void> {
  const [steps = []] = await bench.run(undefined, [testCase]);
  if (steps.some(failureOf))
    throw refusal('a test that passed now fails with no mutation', {
      testCase,
      steps,
      skipped: undefined,
      milliseconds: 0,
    });
}
