import { SluiceError } from '../../../src/base/index.ts';
import { callText, templateMentions, templatesOf, type Api } from '../../../src/index.ts';
import { withCalledApis } from '../2-analysis/analyze-apis.ts';
import type { TestUser } from '../2-analysis/test-users.ts';
import type { RequestOutcome } from '../scratch-project.ts';
import { argumentsOf, type ApiArgument } from './api-arguments.ts';
import { testFrom, hasValues, askAsCaller, warningsOf } from './generated-test.ts';
import type { GeneratorContext, GeneratedTest, TestRequest } from './generated-test.ts';

const maxArgumentSets = 24;
const maxRows = 200;

/** Tests an API with its required arguments, as each user if it tells users apart, and then with all arguments. */
export async function apiTests(api: Api, context: GeneratorContext): Promise<GeneratedTest[]> {
  const apis = withCalledApis(api, context.project);
  const mentions = apis.flatMap(templatesOf).flatMap(templateMentions);
  const isPersonal = apis.some(({ security }) => security) || mentions.some(({ root }) => root === 'user');
  const all = await argumentsOf(api, context);
  const required = all.filter(({ isRequired }) => isRequired);
  // Admins are tried last, since a restricted user's answer shows more of the policy.
  const members = context.users.toSorted(
    (a, b) => Number(a.attributes.admin === true) - Number(b.attributes.admin === true),
  );
  const callers = isPersonal ? members : [undefined, ...members];
  const nameOf = (caller: TestRequest['caller'], suffix = '') =>
    `${api.name}${suffix}${typeof caller === 'object' ? `_as_${caller.label}` : ''}`;

  const found = await findAnswer(api, required, callers, context);
  const tests = [
    noteIfLong(testFrom(nameOf(found.request.caller), found.request, found.outcome), found.outcome),
  ];
  if (tests[0]?.error) return tests;
  let isAnyoneDenied = false;
  for (const user of isPersonal ? [...context.users, context.stranger] : []) {
    if (user === found.request.caller) continue;
    const request = { ...found.request, caller: user };
    const outcome = await askAsCaller(request, context);
    const isDenied = outcome.error?.kind === 'denied';
    if (user === context.stranger && (isAnyoneDenied || outcome.error?.code !== 'access_denied')) continue;
    isAnyoneDenied ||= isDenied;
    const test = testFrom(isDenied ? `${api.name}_turns_away_${user.label}` : nameOf(user), request, outcome);
    // An empty answer needs no caveat here: it shows that this user cannot see the first user's rows.
    const isExpected = outcome.result && hasValues(found.outcome.result);
    tests.push(noteIfLong(isExpected ? { ...test, caveat: undefined } : test, outcome));
  }
  if (all.length === required.length) return tests;
  const { request, outcome } = await findAnswer(api, all, callers, context);
  const test = testFrom(nameOf(request.caller, '_with_all_arguments'), request, outcome);
  if (outcome.result || (test.error && !test.isSkipped)) return [...tests, noteIfLong(test, outcome)];
  // Optional arguments that could not be guessed are no fault of the project.
  const optional = all.filter(({ isRequired }) => !isRequired).map(({ name }) => name);
  const remarks = [
    `Sluice could not guess its optional arguments. Add a test that gives ${optional.join(', ')}.`,
  ];
  return tests.map((each, at) => (at === 0 && test.isSkipped ? { ...each, remarks } : each));
}

function noteIfLong(test: GeneratedTest, { result }: RequestOutcome): GeneratedTest {
  const rows = result?.rows.length ?? 0;
  return rows > maxRows
    ? { ...test, caveat: `This test gives ${rows} rows, which is too many to review. Narrow it with args.` }
    : test;
}

/** Finds the first caller and arguments that give rows. Failing that, it returns the nearest miss. */
async function findAnswer(
  api: Api,
  args: readonly ApiArgument[],
  callers: readonly (TestUser | undefined)[],
  context: GeneratorContext,
) {
  const rank = ({ result, error }: RequestOutcome) =>
    hasValues(result) ? 3 : result ? 2 : error.kind === 'denied' ? 0 : 1;
  const attempt = async (caller: TestUser | undefined, values: TestRequest['args']) => {
    const request: TestRequest = { resolver: 'api', properties: { api: api.name }, args: values, caller };
    const outcome = await askAsCaller(request, context);
    // Rill would fail on a guess of the wrong type, even where Sluice has an answer.
    const refusal = values && warningsOf(outcome).find(({ difference }) => difference === 'value-type');
    const error = refusal ? new SluiceError('request', refusal.message) : outcome.error;
    const place = error?.place ?? callText(api.call, 'sql')?.placeAt(0) ?? api.place;
    return { request, outcome: error ? { events: outcome.events, error: error.with({ place }) } : outcome };
  };
  const sets = argumentSets(args);
  let best = await attempt(callers[0], sets[0]);
  for (const caller of callers) {
    for (const values of sets) {
      if (rank(best.outcome) === 3) return best;
      const tried = await attempt(caller, values);
      if (rank(tried.outcome) > rank(best.outcome)) best = tried;
      if (tried.outcome.error && !['request', 'query'].includes(tried.outcome.error.kind)) break;
    }
  }
  return best;
}

function argumentSets(args: readonly ApiArgument[]): TestRequest['args'][] {
  if (args.length === 0) return [undefined];
  // A model may have changed what the fixture holds, often just its case.
  const upper = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(upper) : typeof value === 'string' ? value.toUpperCase() : value;
  const choices: ((arg: ApiArgument) => readonly unknown[])[] = [
    ({ values }) => values,
    ({ values, builtValues }) => (builtValues.length > 0 ? builtValues : values),
    ({ values, isFromData }) => (isFromData ? values.map(upper) : values),
  ];
  const sets = choices.flatMap((valuesOf) => {
    const length = Math.min(maxArgumentSets, Math.max(...args.map((arg) => valuesOf(arg).length)));
    return Array.from({ length }, (_, at) =>
      Object.fromEntries(args.map((arg) => [arg.name, valuesOf(arg)[at % valuesOf(arg).length]])),
    );
  });
  return [...new Map(sets.map((set) => [JSON.stringify(set), set])).values()];
}
