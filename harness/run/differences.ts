// What a report of a difference from Rill does to the test that meets it.
import { differences, SluiceError } from '../../src/base/index.ts';
import type { DifferenceId, RuntimeEvent, WarningEvent } from '../../src/base/index.ts';
import type { Failure, Outcome } from '../compare/index.ts';
import type { TestCase } from '../suite/suite.ts';
import type { CaseResult } from './results.ts';

type Report = WarningEvent & { readonly difference: DifferenceId };

function reportsIn(events: readonly RuntimeEvent[]): Report[] {
  return events.filter(
    (event): event is Report => event.type === 'warning' && event.difference !== undefined,
  );
}

export function allows({ allowedDifferences }: TestCase, id: DifferenceId | undefined): boolean {
  return id !== undefined && allowedDifferences.includes(id);
}

/** A suite in Rill's format holds Rill's answers, so there an answer that Rill would refuse is an error. */
export function refusingAsRill(testCase: TestCase, outcome: Outcome, events: RuntimeEvent[]): Outcome {
  if (testCase.onDifference !== 'refuse') return outcome;
  const refusals = reportsIn(events).filter(
    ({ difference }) => differences[difference].severity === 'refused',
  );
  const [first] = refusals;
  if (!first) return outcome;
  // The test now sees what Rill does, so no difference is left to report.
  for (const refusal of refusals) events.splice(events.indexOf(refusal), 1);
  if ('error' in outcome) return outcome;
  return { error: new SluiceError('request', first.message, { place: first.place }) };
}

/** Fails each step that meets a report which its test must not rely on. Under `strict` that is any report. */
export function failingOnDifferences(result: CaseResult, strict: boolean): CaseResult {
  const { testCase } = result;
  const fails = ({ difference, breaksProject }: Report) =>
    !allows(testCase, difference) && (strict || (breaksProject === true && testCase.onDifference === 'fail'));
  const steps = result.steps.map((step) => {
    const [first, ...others] = reportsIn(step.events).filter(fails);
    return first ? { ...step, differenceFailure: differenceFailure(first, others) } : step;
  });
  return { ...result, steps };
}

const summaries = {
  leak: 'in production, Rill would show data that Sluice hides here',
  refused: 'Rill refuses something that this test relies on',
  differs: 'Rill may give another answer to this test',
};

function differenceFailure(first: Report, others: readonly Report[]): Failure {
  const reports = [first, ...others];
  const ids = [...new Set(reports.map(({ difference }) => difference))].join(', ');
  return {
    ok: false,
    reason: 'difference',
    summary: summaries[differences[first.difference].severity],
    notes: [
      ...new Set(reports.map(({ message }) => message)),
      `To accept this, add "allow_differences: [${ids}]" to the test or the suite.`,
    ],
    place: first.place,
  };
}

/** The ids of the differences that a test met, whether or not it allows them. */
export function differencesMet({ steps }: CaseResult): DifferenceId[] {
  const reports = steps.flatMap(({ events }) => reportsIn(events));
  return [...new Set(reports.map(({ difference }) => difference))].sort();
}
