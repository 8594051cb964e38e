import { groupBy } from '../../src/base/index.ts';
import type { TestCase } from '../suite/suite.ts';
import { compareAnswers, type Failure, type Outcome } from '../compare/index.ts';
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
    const [builtin, rill] = result.testCase.target === undefined ? [own, theirs] : [theirs, own];
    return { ...own, disagreement: disagreement(builtin, rill) };
  });
  return { ...result, steps };
}

function disagreement({ outcome: a, step }: StepResult, { outcome: b }: StepResult): Failure | undefined {
  const summary = 'builtin and rill disagree';
  if ('answer' in a && 'answer' in b) {
    const { ordered, tolerance } = step.expectation ?? {};
    const verdict = compareAnswers(a.answer, b.answer, { labels, ordered, tolerance });
    return verdict.ok ? undefined : { ...verdict, summary };
  }
  if ('error' in a && 'error' in b && a.error.message === b.error.message) return undefined;
  const describe = (outcome: Outcome) =>
    'error' in outcome ? outcome.error.message : `gave ${count(outcome.answer.rows.length, 'row')}`;
  return {
    ok: false,
    reason: 'wrong_error',
    summary,
    notes: [`builtin: ${describe(a)}`, `rill: ${describe(b)}`],
  };
}
