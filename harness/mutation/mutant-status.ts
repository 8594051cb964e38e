import { errorCode, SluiceError } from '../../src/base/index.ts';
import type { StepResult } from '../run/results.ts';
import type { Mutant } from './make-mutants.ts';
import type { MutantResult } from './report.ts';

/**
 * Decides what a failed step means for a mutant. SQL that the engine refuses would fail any test at all,
 * so such a mutant is `unbuildable`, and no test gets credit for it.
 */
export function mutantStatus(
  { step, outcome, events }: StepResult,
  { resource }: Mutant,
): Exclude<MutantResult['status'], 'survived'> {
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
    ((resource.kind === 'api' || resource.kind === 'alert') &&
      (code === 'metrics_sql' || code === 'unknown_field'));
  return isRefused ? 'unbuildable' : 'killed';
}

/** The first line of what a step says of an unbuildable mutant: its error, or a row of `resource_status`. */
export function buildErrorOf({ outcome }: StepResult): string | undefined {
  const message =
    'error' in outcome ? outcome.error.message : outcome.answer.rows.map((row) => row.at(-1)).find(Boolean);
  return typeof message === 'string' ? message.split('\n', 1).join() : undefined;
}
