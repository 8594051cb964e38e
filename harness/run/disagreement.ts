import { groupBy } from '../../src/base/index.ts';
import type { TestCase } from '../suite/suite.ts';
import { compareAnswers, type Failure } from '../compare/index.ts';
import { count } from '../text/wording.ts';
import { failureOf, type CaseResult, type StepResult } from './results.ts';

const labels = ['builtin', 'rill'] as const;

/** Has each result wait for that of the same test on the other target, to tell how a failed step differs there. */
export function comparingTargets(
  results: ReadonlyMap<TestCase, Promise<CaseResult>>,
): Map<TestCase, Promise<CaseResult>> {
  const idOf = ({ name, place, engine }: TestCase) => `${place.line} ${engine} ${name}`;
  const pairs = groupBy([...results], ([testCase]) => idOf(testCase));
  return new Map(
    [...results].map(([testCase, own]) => {
      const other = pairs.get(idOf(testCase))?.find(([each]) => each.target !== testCase.target)?.[1];
      return [testCase, other ? Promise.all([own, other]).then((both) => withDisagreements(...both)) : own];
    }),
  );
}

function withDisagreements(result: CaseResult, other: CaseResult): CaseResult {
  const steps = result.steps.map((own): StepResult => {
    const theirs = other.steps.find(({ step }) => step.keys === own.step.keys);
    const isAnswered = (step: StepResult) => failureOf(step)?.reason !== 'not_asked';
    if (!theirs || !failureOf(own) || !isAnswered(own)) return own;
    const isOnRill = result.testCase.target !== undefined;
    // Where both fail, the report on Rill says how they differ.
    if (!isOnRill && !theirs.verdict.ok && isAnswered(theirs)) return own;
    return { ...own, disagreement: disagreement(own, theirs, isOnRill) };
  });
  return { ...result, steps };
}

function disagreement(own: StepResult, theirs: StepResult, isOnRill: boolean): Failure | undefined {
  const summary = 'builtin and rill disagree';
  const [a, b] = isOnRill ? [theirs.outcome, own.outcome] : [own.outcome, theirs.outcome];
  if ('answer' in a && 'answer' in b) {
    const { ordered, tolerance } = own.step.expectation ?? {};
    const verdict = compareAnswers(a.answer, b.answer, { labels, ordered, tolerance });
    return verdict.ok ? undefined : { ...verdict, summary };
  }
  if ('error' in a && 'error' in b && a.error.message === b.error.message) return undefined;
  // A failure shows its own outcome, so only one that passed is yet to be told.
  const { outcome, verdict } = theirs;
  const passing =
    'error' in outcome ? outcome.error.message : `gave ${count(outcome.answer.rows.length, 'row')}`;
  const told = verdict.ok ? passing : 'the test fails there in another way';
  return { ok: false, reason: 'wrong_error', summary, notes: [`${isOnRill ? 'builtin' : 'rill'}: ${told}`] };
}
