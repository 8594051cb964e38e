import { errorCode, type Place, type ReachedEvent } from '../../../src/base/index.ts';
import type { StepResult } from '../../run/results.ts';

/** Names a part of a project. A `reached` event and the parsed project give the same id for the same part. */
export type CoverageId = string;

export function coverageId(what: ReachedEvent['what'], place: Place, outcome?: string): CoverageId {
  return `${what} ${outcome ?? ''} ${place.line}:${place.column ?? 1} ${place.path}`;
}

/** A rule that fails to evaluate reports no outcome, so such a test is taken to reach all of the resource's rules. */
export function policyErrorId(resource: CoverageId): CoverageId {
  return `policy error ${resource}`;
}

/** The ids of everything that a test's steps reached. */
export function reachedIds(steps: readonly StepResult[]): Set<CoverageId> {
  const coverageIds = new Set<CoverageId>();
  for (const { events, outcome } of steps) {
    const code = 'error' in outcome && errorCode(outcome.error);
    const policyFailed = code === 'policy_failed' || code === 'condition_failed';
    for (const event of events) {
      if (event.type !== 'reached') continue;
      const id = coverageId(event.what, event.place, event.outcome);
      coverageIds.add(id);
      if (policyFailed) coverageIds.add(policyErrorId(id));
    }
  }
  return coverageIds;
}
