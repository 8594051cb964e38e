import { errorCode, type Place, type Value } from '../../../src/base/index.ts';
import type { Expectation } from '../../compare/index.ts';
import { toWritten } from '../../compare/expected/written.ts';
import { csvContent } from '../../golden/answer-content.ts';
import { createPrinter, sequence, type Printed } from '../../golden/print.ts';
import type { StepResult } from '../../run/results.ts';
import type { CandidateTest } from './candidates.ts';

/** A longer result is not suggested, since nobody would check it by eye. */
const mostRows = 20;

/** Turns an outcome into an expectation. Only a short, sound answer or a denial of access is worth one. */
export function expectationOf({ outcome, checkFailure }: StepResult, place: Place): Expectation | undefined {
  if ('error' in outcome) {
    return errorCode(outcome.error) === 'access_denied' ? { place, error: 'action not allowed' } : undefined;
  }
  const { answer } = outcome;
  if (checkFailure || answer.rows.length > mostRows) return undefined;
  return answer.rows.length === 0
    ? { place, rows: [] }
    : { place, csv: { text: csvContent(answer, { place }), place } };
}

export function testName({ label, caller }: CandidateTest, expectation: Expectation | undefined): string {
  const link = expectation?.error === undefined ? 'as' : 'denied to';
  const words = caller.label
    ? `${label} ${link} ${caller.label}`
    : `${label}${expectation?.error ? ' is denied' : ''}`;
  return words.replace(/[^\p{L}\p{N}]+/gu, '_').toLowerCase();
}

/** One entry of `tests`. Without an expectation it has no `result`, which `--update` then writes. */
export function testYaml(
  name: string,
  candidate: CandidateTest,
  expectation?: Expectation,
  connectors?: readonly string[],
): string {
  const printer = createPrinter(undefined);
  const entries = (data: Readonly<Record<string, unknown>>) =>
    Object.entries(data).flatMap(([key, value]): [string, Printed][] =>
      value === undefined ? [] : [[key, printer.value(toWritten(value as Value))]],
    );
  const { resolver, properties, written: args, caller, refresh } = candidate;
  const { csv, rows, error } = expectation ?? {};
  const question = entries({ resolver, properties, args, claims: caller.written });
  if (csv) question.push(['result', printer.mapping([['csv', printer.csv(csv.text)]], false)]);
  else if (expectation) question.push(...entries({ result: rows ? { rows } : { error } }));

  const refreshing = entries({ refresh: [refresh ?? ''] });
  const steps = [refreshing, [...refreshing, ...question]].map((step) => printer.mapping(step, false));
  const asking = refresh === undefined ? question : [['steps', sequence(steps)] as const];
  const body = [...entries({ connectors }), ...asking];
  return printer.mapping([[name, printer.mapping(body, false)]], false).lines?.join('\n') ?? '';
}
