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

/** One entry of `tests`. Without an expectation it is a sketch, whose comments say what is left to write. */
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
  const last = printer.mapping([...refreshing, ...question], false);
  const steps = [
    printer.mapping(refreshing, false),
    expectation ? last : withToDos(last, sourceToDo(candidate)),
  ];
  const asking = refresh === undefined ? question : [['steps', sequence(steps)] as const];
  const body = printer.mapping([...entries({ connectors }), ...asking], false);
  const isMarked = expectation !== undefined || refresh !== undefined;
  const marked = isMarked ? body : withToDos(body, questionToDo(candidate));
  return printer.mapping([[name, marked]], false).lines?.join('\n') ?? '';
}

function withToDos({ inline, lines = [] }: Printed, comments: readonly string[]): Printed {
  const result = 'TODO: have `sluice test --update` write the result, and check it.';
  return { inline, lines: [...lines, ...[...comments, result].map((comment) => `# ${comment}`)] };
}

function sourceToDo({ sources = [] }: CandidateTest): string[] {
  const printer = createPrinter(undefined);
  return [
    'TODO: uncomment these lines, and write the rows that the source has by this second refresh.',
    'fixtures:',
    ...(sources.length > 0 ? sources : ['what the model reads']).map(
      (name) => `  ${printer.key(name)}: { rows: [] }`,
    ),
  ];
}

function questionToDo({ resolver, caller }: CandidateTest): string[] {
  const keys = [...(resolver === 'api' ? ['`args`'] : []), ...(caller.label ? ['`claims`'] : [])];
  const change = keys.length > 0 ? `change ${keys.join(' or ')}, or ` : '';
  return [`TODO: ${change}add rows to the suite's fixtures, so that the mistake changes this answer.`];
}
