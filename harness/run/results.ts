import type { RuntimeEvent } from '../../src/base/index.ts';
import type { Failure, Outcome, Verdict } from '../compare/index.ts';
import type { Step, TestCase } from '../suite/suite.ts';

/** What came of one test on one engine. Every place in it is in the suite or the user's project. */
export interface CaseResult {
  readonly testCase: TestCase;
  /** Why it did not run. */
  readonly skipped: string | undefined;
  /** The steps that asked something, or that failed before they could. */
  readonly steps: readonly StepResult[];
  readonly milliseconds: number;
}

export interface StepResult {
  readonly step: Step;
  readonly outcome: Outcome;
  /** The outcome against the expected rows or error. */
  readonly verdict: Verdict;
  /** A fault that no other expected rows would mend: a missing column, the wrong table, or a wrong rollup. */
  readonly checkFailure: Failure | undefined;
  /** The step relies on a difference from Rill. An update still writes its rows. */
  readonly differenceFailure?: Failure | undefined;
  readonly events: readonly RuntimeEvent[];
  /** For a step that failed in a run on both targets: how their outcomes differ. */
  readonly disagreement?: Failure | undefined;
}

export function failureOf({
  verdict,
  checkFailure,
  differenceFailure,
  events,
}: StepResult): Failure | undefined {
  if (checkFailure || verdict.ok) return checkFailure ?? differenceFailure;
  const advice = new Set(
    events.flatMap((event) =>
      event.type === 'advice' ? `${event.message} ${event.inTest ?? ''}`.trim() : [],
    ),
  );
  return advice.size === 0 ? verdict : { ...verdict, notes: [...verdict.notes, ...advice] };
}

export function hasFailed(result: CaseResult): boolean {
  return result.steps.some(failureOf);
}
