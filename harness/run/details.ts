import type { StatementEvent } from '../../src/base/index.ts';
import { emailOf } from '../../src/index.ts';
import { accessCells, type CallerAccess } from '../access/grid.ts';
import type { Failure } from '../compare/index.ts';
import { runLabel } from '../suite/target-names.ts';
import { decisiveStatements, eventLines, stepHeading } from './describe.ts';
import { failureOf, type CaseResult } from './results.ts';

/** What a report may show of one test on one engine. Plain data, without the answers. */
export interface CaseDetails {
  readonly name: string;
  /** The engine, with the target unless that is the built-in one. */
  readonly engine: string | undefined;
  readonly steps: readonly StepDetails[];
  /** The answer of a test that asks the `access` resolver, and nothing else. */
  readonly access?: CallerAccess | undefined;
}

export interface StepDetails {
  readonly heading: string | undefined;
  readonly failure: Failure | undefined;
  readonly disagreement?: Failure | undefined;
  /** The time ranges, what the policy did, and which table served. */
  readonly reasoning: string;
  readonly statements: readonly StatementEvent[];
}

export function detailsOf(result: CaseResult): CaseDetails {
  const { name, engine, target } = result.testCase;
  const steps = result.steps.map((step) => ({
    heading: stepHeading(result, step)[0],
    failure: failureOf(step),
    disagreement: step.disagreement,
    reasoning: step.events
      .filter(({ type }) => type !== 'statement')
      .flatMap(eventLines)
      .join('\n'),
    statements: decisiveStatements(step).shown,
  }));
  return {
    name,
    engine: engine === undefined ? target : runLabel(engine, target),
    steps,
    access: accessOf(result),
  };
}

function accessOf({ testCase, steps: [first] }: CaseResult): CallerAccess | undefined {
  const request = first?.step.request;
  if (testCase.stepped || request?.resolver !== 'access' || !first || !('answer' in first.outcome))
    return undefined;
  const caller = emailOf(request.claims?.attributes ?? {}) || testCase.name;
  return { caller, cells: accessCells(first.outcome.answer) };
}
