import type { EngineName } from '../suite/engine-names.ts';
import { caseTitle } from '../suite/read/mask-tests.ts';
import type { Suite, TestCase } from '../suite/suite.ts';
import { runLabel, type TargetName } from '../suite/target-names.ts';

/** A suite's cases on these engines, once for each target. The cases of one test and engine are neighbours. */
export function casesOn(
  suite: Suite,
  connectors: readonly EngineName[] | undefined,
  targets: readonly TargetName[] = ['builtin'],
): TestCase[] {
  return suite.cases
    .filter(({ engine }) => engine === undefined || (connectors?.includes(engine) ?? true))
    .flatMap((testCase) => targets.map((target) => (target === 'builtin' ? testCase : onRill(testCase))));
}

function onRill(testCase: TestCase): TestCase {
  const { name, engine, steps } = testCase;
  return {
    ...testCase,
    target: 'rill',
    title: caseTitle(name, engine === undefined ? 'on rill' : runLabel(engine, 'rill')),
    steps: steps.map((step) => ({ ...step, expectation: step.expectationOnRill ?? step.expectation })),
  };
}
