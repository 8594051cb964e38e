import { errorCode, type Place, type Value } from '../../../src/index.ts';
import type { Expectation } from '../../compare/index.ts';
import { csvContent, toWritten } from '../../golden/answer-content.ts';
import { createPrinter, sequence, type Printed } from '../../golden/print.ts';
import type { StepResult } from '../../run/results.ts';
import type { TestCase } from '../../suite/suite.ts';
import type { Probe } from './probes.ts';

/** More than anyone would check by eye. */
const mostRows = 20;

/** The probe as a test that starts where `like` does. */
export function caseOf(probe: Probe, like: TestCase, expectation?: Expectation): TestCase {
  const { resolver, properties, args, caller, refresh } = probe;
  const at = { keys: [], place: like.place };
  const refreshes = refresh === undefined ? [] : [1, 2].map(() => ({ ...at, refresh: [refresh] }));
  const request = { resolver, properties, args, claims: caller.claims };
  return { ...like, steps: [...refreshes, { ...at, request, expectation }] };
}

/** What a test would expect of this outcome; undefined if it is no fit thing to expect. */
export function expectationOf({ outcome, objection }: StepResult, place: Place): Expectation | undefined {
  if ('error' in outcome) {
    return errorCode(outcome.error) === 'access_denied' ? { place, error: 'action not allowed' } : undefined;
  }
  const { answer } = outcome;
  if (objection || answer.rows.length > mostRows) return undefined;
  return answer.rows.length === 0
    ? { place, rows: [] }
    : { place, csv: { text: csvContent(answer, { place }), place } };
}

export function nameOf({ label, caller }: Probe, expectation: Expectation | undefined): string {
  const link = expectation?.error === undefined ? 'as' : 'denied to';
  const words = caller.label
    ? `${label} ${link} ${caller.label}`
    : `${label}${expectation?.error ? ' is denied' : ''}`;
  return words.replace(/[^\p{L}\p{N}]+/gu, '_').toLowerCase();
}

/** One entry of `tests`. Without an expectation it has no `result`, which `--update` then writes. */
export function testYaml(
  name: string,
  probe: Probe,
  expectation?: Expectation,
  connectors?: readonly string[],
): string {
  const printer = createPrinter(undefined);
  const entries = (data: Readonly<Record<string, unknown>>) =>
    Object.entries(data).flatMap(([key, value]): [string, Printed][] =>
      value === undefined ? [] : [[key, printer.value(toWritten(value as Value))]],
    );
  const { resolver, properties, written: args, caller, refresh } = probe;
  const { csv, rows, error } = expectation ?? {};
  const question = entries({ resolver, properties, args, claims: caller.written });
  if (csv) question.push(['result', printer.mapping([['csv', printer.csv(csv.text)]], false)]);
  else if (expectation) question.push(...entries({ result: rows ? { rows } : { error } }));

  const refreshing = entries({ refresh: [refresh ?? ''] });
  const steps = sequence(
    [refreshing, [...refreshing, ...question]].map((step) => printer.mapping(step, false)),
  );
  const body = [
    ...entries({ connectors }),
    ...(refresh === undefined ? question : [['steps', steps] as const]),
  ];
  return printer.mapping([[name, printer.mapping(body, false)]], false).lines?.join('\n') ?? '';
}
