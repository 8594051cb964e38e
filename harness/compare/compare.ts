import { SluiceError, type Answer, type ErrorKind } from '../../src/base/index.ts';
import { explainMismatch, findMismatch } from './mismatch.ts';
import type { Expectation } from './expected/expectation.ts';
import { csvComparison, parseExpectedCsv, rowsComparison } from './expected/comparisons.ts';
import { alignColumns, commonType, orderToCheck } from './compared-tables.ts';
import { wordingsOf } from './reworded-error.ts';
import type { AnswerComparison, Diff, Failure, FailureReason, Outcome, Verdict } from './verdict.ts';
import { withinTime } from '../process/time-limit.ts';
import { count } from '../text/wording.ts';

const setupFailures: Partial<Record<ErrorKind, string>> = {
  project: 'the project does not build',
  unavailable: 'the test needs data or an engine that is not available',
  aborted: 'the test was stopped before it had an answer',
};

/** Undefined means a pass. A failure is built only on demand, because its diff is most of the work. */
type LazyFailure = (() => Failure) | undefined;

/** Judges a resolver's answer or error against the result that its test expects. */
export function compare(expectation: Expectation | undefined, outcome: Outcome): Verdict {
  const failure = judge(expectation, outcome)?.();
  return failure ? { ...failure, place: failure.place ?? expectation?.place } : { ok: true };
}

/** Whether `compare` would pass the outcome. This is faster, as it builds no diff. */
export function meetsExpectation(expectation: Expectation | undefined, outcome: Outcome): boolean {
  return judge(expectation, outcome) === undefined;
}

/** Whether two answers to one question agree. `a` is the `-` side of the diff. */
export function compareAnswers(
  a: Answer,
  b: Answer,
  { labels, ordered, ...leniency }: AnswerComparison,
): Verdict {
  const { columns, sources } = alignColumns(
    a.columns.map((column) => column.name),
    b.columns,
  );
  const mismatch = findMismatch({
    labels,
    columns: columns.map((column) => {
      const type = a.columns[sources[column.index] ?? -1]?.type ?? column.type;
      return { ...column, type: column.only ? type : commonType(type, column.type) };
    }),
    expected: a.rows.map((row) => sources.map((source) => row[source ?? -1])),
    actual: b.rows,
    order: orderToCheck(a.order.kind === 'none' ? b.order : a.order, ordered),
    leniency,
  });
  return mismatch ? explainMismatch(mismatch) : { ok: true };
}

export function expectsError(expectation: Expectation | undefined): boolean {
  return expectation?.error !== undefined || expectation?.errorMatches !== undefined;
}

function judge(expectation: Expectation | undefined, outcome: Outcome): LazyFailure {
  if ('answer' in outcome) return judgeAnswer(expectation, outcome.answer);
  const verdict = judgeError(expectation, outcome.error);
  return verdict.ok ? undefined : () => verdict;
}

function judgeAnswer(expectation: Expectation | undefined, answer: Answer): LazyFailure {
  const size = () => count(answer.rows.length, 'row');
  if (expectation && expectsError(expectation)) {
    return () => ({
      ...fail(
        'missing_error',
        `an error was expected, but the resolver gave ${size()}`,
        describeExpectedError(expectation),
      ),
      diff: preview(answer),
    });
  }
  if (!expectation?.csv && !expectation?.rows) {
    return () => ({
      ...fail('no_result', `the test has no result; run with --update to write the ${size()} it gave`),
      diff: preview(answer),
    });
  }
  const { csv, rows } = expectation;
  try {
    const mismatch =
      (csv && findMismatch(csvComparison(parseExpectedCsv(csv), expectation, answer))) ??
      (rows && findMismatch(rowsComparison(rows, expectation, answer)));
    return mismatch && (() => explainMismatch(mismatch));
  } catch (error) {
    if (!(error instanceof SluiceError)) throw error;
    return () => ({
      ...fail('bad_result', `the expected CSV cannot be read: ${error.message}`),
      place: error.place,
    });
  }
}

function judgeError(expectation: Expectation | undefined, error: Error): Verdict {
  if (!(error instanceof SluiceError)) {
    return fail('not_asked', 'Sluice failed unexpectedly; this is a bug in Sluice', [
      error.stack ?? error.message,
    ]);
  }
  const obstacle = setupFailures[error.kind];
  if (obstacle) {
    const hint = 'A build error never matches `error`. To expect one, use the `resource_status` resolver.';
    const hints = error.kind === 'project' && expectsError(expectation) ? [hint] : [];
    return { ...fail('not_asked', obstacle, [error.message, ...hints]), place: error.place };
  }
  if (!expectation || !expectsError(expectation)) {
    return {
      ...fail('unexpected_error', 'the resolver failed with an unexpected error', [error.message]),
      place: error.place,
    };
  }
  const actual = `actual: ${error.message}`;
  const { error: text, errorMatches: pattern } = expectation;
  if (text?.trim() === '' || pattern?.source === '(?:)') {
    return fail(
      'bad_result',
      'the expected error is empty, so any error would pass; write a part of its message',
      [actual],
    );
  }
  const matches = wordingsOf(error).map(
    (message) => message.includes(text ?? '') && (!pattern || matchesInTime(pattern, message)),
  );
  if (matches.includes(undefined)) {
    const advice = 'A repeat inside a repeat, such as (a+)+, can take for ever. Write a simpler expression.';
    return fail('bad_result', '"error_matches" took too long to match the message', [actual, advice]);
  }
  return matches.includes(true)
    ? { ok: true }
    : fail('wrong_error', 'the resolver failed, but not with the expected error', [
        ...describeExpectedError(expectation),
        actual,
      ]);
}

/** Gives undefined if the expression backtracks for a whole second. */
export function matchesInTime(pattern: RegExp, message: string): boolean | undefined {
  return withinTime(1000, () => pattern.test(message));
}

function describeExpectedError({ error, errorMatches }: Expectation): string[] {
  return [
    ...(error === undefined ? [] : [`expected to contain: ${error}`]),
    ...(errorMatches === undefined ? [] : [`expected to match: ${String(errorMatches)}`]),
  ];
}

/** An answer's rows, as a diff against none. */
function preview(answer: Answer): Diff | undefined {
  const verdict = compareAnswers({ ...answer, rows: [] }, answer, { labels: ['expected', 'actual'] });
  return verdict.ok ? undefined : verdict.diff;
}

function fail(reason: FailureReason, summary: string, notes: readonly string[] = []): Failure {
  return { ok: false, reason, summary, notes };
}
