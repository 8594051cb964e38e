import { errorCode, type Place, type ReachedEvent } from '../../../src/index.ts';
import type { StepResult } from '../../run/results.ts';

/** A part of a project that a test can reach, spelt so that a `reached` event and the project's reader agree. */
export type Mark = string;

export function markOf(what: ReachedEvent['what'], place: Place, outcome?: string): Mark {
  return `${what} ${outcome ?? ''} ${place.line}:${place.column ?? 1} ${place.path}`;
}

/** A rule that fails to evaluate reports no outcome, so such a test is taken to reach all of the resource's rules. */
export function policyError(resource: Mark): Mark {
  return `policy error ${resource}`;
}

export function marksOf(steps: readonly StepResult[]): Set<Mark> {
  const marks = new Set<Mark>();
  for (const { events, outcome } of steps) {
    const code = 'error' in outcome && errorCode(outcome.error);
    const policyFailed = code === 'policy_failed' || code === 'condition_failed';
    for (const event of events) {
      if (event.type !== 'reached') continue;
      const mark = markOf(event.what, event.place, event.outcome);
      marks.add(mark);
      if (policyFailed) marks.add(policyError(mark));
    }
  }
  return marks;
}
