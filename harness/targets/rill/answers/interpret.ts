// Turns what Rill said into an outcome that can be held against the test, with the built-in runtime as a witness.
import { Decimal, isList, isRecord, SluiceError } from '../../../../src/base/index.ts';
import type { Answer, Result, RowOrder, Value } from '../../../../src/base/index.ts';
import type { Request } from '../../../../src/index.ts';
import { compareAnswers, expectsError, meetsExpectation, RewordedError } from '../../../compare/index.ts';
import type { Expectation, Outcome } from '../../../compare/index.ts';
import { UnsupportedError } from '../../target.ts';
import { resolverOnRill } from '../resolvers.ts';
import type { RillOutcome } from './ask-rill.ts';
import { decodeRows } from './decode.ts';

export interface Question {
  readonly request: Request;
  readonly expectation: Expectation | undefined;
  /** The request, with the text of each API that it calls. */
  readonly text: string;
  /** The project's cap on the rows of an answer. */
  readonly rowCap: number | undefined;
  /** The built-in runtime's outcome. It is costly, so it is asked for only where it could change the verdict. */
  readonly witness: () => Promise<Outcome>;
}

/** Throws an `UnsupportedError` if the route has lost rows or digits of the answer. */
export async function interpret(said: RillOutcome, question: Question): Promise<Outcome> {
  const { request, expectation } = question;
  if ('error' in said) return { error: await withOtherWording(said.error, question) };
  const witnessed = async () => {
    const outcome = await question.witness();
    return 'answer' in outcome ? outcome.answer : undefined;
  };

  if (said.result.rows.length === question.rowCap) {
    const outcome = await question.witness();
    if ('error' in outcome && outcome.error instanceof SluiceError && outcome.error.kind === 'limit')
      throw new UnsupportedError(
        "its answer has more rows than the limit, and Rill's HTTP API drops the rest with no error",
      );
  }
  const result = said.untyped ? decodeRows((await witnessed())?.columns ?? [], said.untyped) : said.result;
  const answer = { ...result, order: await orderOf(result, question, witnessed) };
  const holds = meetsExpectation(expectation, { answer });
  if (!holds && resolverOnRill(request.resolver).route === 'resources')
    return { answer: inExpectedWords(answer, await witnessed(), expectation) };

  const isLarge = result.rows.some((row) => row.some(hasManyDigits));
  const hasDecimals = result.columns.some(({ type }) => JSON.stringify(type).includes('"decimal"'));
  if (isLarge || (hasDecimals && !holds && !expectsError(expectation))) {
    const exact = await witnessed();
    const agree = (a: Answer, b: Answer) => compareAnswers(a, b, { labels: ['builtin', 'rill'] }).ok;
    if (exact ? !agree(exact, answer) && agree(asDoubles(exact), asDoubles(answer)) : isLarge)
      throw new UnsupportedError("its answer has a number with more digits than Rill's HTTP API keeps");
  }
  return { answer };
}

/** A refusal in other words than the built-in runtime's is still the same refusal, if it is of the same kind. */
async function withOtherWording(
  error: SluiceError,
  { expectation, witness }: Question,
): Promise<SluiceError> {
  if (meetsExpectation(expectation, { error })) return error;
  const outcome = await witness();
  const other = 'error' in outcome && outcome.error instanceof SluiceError ? outcome.error : undefined;
  return other?.kind === error.kind ? new RewordedError(error, other.message) : error;
}

/** The same holds for build errors: Rill's rows pass if they fail the resources that the expected ones do. */
function inExpectedWords(
  answer: Answer,
  witness: Answer | undefined,
  expectation: Expectation | undefined,
): Answer {
  if (!witness || !meetsExpectation(expectation, { answer: witness })) return answer;
  const rows = answer.rows.map(([type = null, name = null, status = null, error = null]) => {
    const other = witness.rows.find((row) => row[0] === type && row[1] === name)?.[3];
    return [type, name, status, error && other ? other : error];
  });
  return meetsExpectation(expectation, { answer: { ...answer, rows } }) ? { ...answer, rows } : answer;
}

/** Rill does not say what order a query promises. Where nothing else can say, every position counts. */
async function orderOf(
  result: Result,
  question: Question,
  witnessed: () => Promise<Answer | undefined>,
): Promise<RowOrder> {
  const { request, expectation, text } = question;
  const maySort = resolverOnRill(request.resolver).ordered || /\b(sort|order)\b/i.test(text);
  if (result.rows.length < 2 || !maySort || expectation?.ordered === false) return { kind: 'none' };
  const total = { kind: 'total' } as const;
  if (meetsExpectation(expectation, { answer: { ...result, order: total } })) return total;
  return (await witnessed())?.order ?? total;
}

/** A double keeps 15 significant digits for certain. */
function hasManyDigits(value: Value): boolean {
  if (value instanceof Decimal) return value.text.replace(/\D/g, '').replace(/^0+/, '').length > 15;
  if (isList(value) || isRecord(value)) return Object.values(value).some(hasManyDigits);
  return typeof value === 'bigint';
}

function asDoubles(answer: Answer): Answer {
  const round = (value: Value): Value => {
    if (typeof value === 'bigint' || value instanceof Decimal) return Number(String(value));
    if (isList(value)) return value.map(round);
    return isRecord(value)
      ? Object.fromEntries(Object.entries(value).map(([key, each]) => [key, round(each)]))
      : value;
  };
  return { ...answer, rows: answer.rows.map((row) => row.map(round)) };
}
