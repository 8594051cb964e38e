import { templateMentions, templatesOf, type Api } from '../../../src/index.ts';
import { apisBehind } from '../usage/apis.ts';
import type { User } from '../users.ts';
import type { Outcome } from '../workbench.ts';
import { argumentsOf, type Argument } from './arguments.ts';
import { draftOf, hasValues, put, type Desk, type Draft, type Question } from './draft.ts';

const maxArgumentSets = 24;
const maxRows = 200;

/** An API with the arguments that it needs, as each user if it tells them apart, and then with all of its arguments. */
export async function apiTests(api: Api, desk: Desk): Promise<Draft[]> {
  const apis = apisBehind(api, desk.project);
  const isPersonal = apis.some(
    (each) =>
      each.security ??
      templatesOf(each)
        .flatMap(templateMentions)
        .some(({ root }) => root === 'user'),
  );
  const all = argumentsOf(api, desk);
  const required = all.filter(({ isRequired }) => isRequired);
  // The user who is allowed least tells most.
  const members = desk.users.toSorted(
    (a, b) => Number(a.attributes.admin === true) - Number(b.attributes.admin === true),
  );
  const callers = isPersonal ? members : [undefined, ...members];
  const nameOf = (caller: Question['caller'], suffix = '') =>
    `${api.name}${suffix}${typeof caller === 'object' ? `_as_${caller.label}` : ''}`;

  const found = await findAnswer(api, required, callers, desk);
  const tests = [sized(draftOf(nameOf(found.question.caller), found.question, found.outcome), found.outcome)];
  if (tests[0]?.error) return tests;
  let isAnyoneDenied = false;
  for (const user of isPersonal ? [...desk.users, desk.stranger] : []) {
    if (user === found.question.caller) continue;
    const question = { ...found.question, caller: user };
    const outcome = await put(question, desk);
    const isDenied = outcome.error?.kind === 'denied';
    if (user === desk.stranger && (isAnyoneDenied || outcome.error?.code !== 'access_denied')) continue;
    isAnyoneDenied ||= isDenied;
    const test = draftOf(isDenied ? `${api.name}_turns_away_${user.label}` : nameOf(user), question, outcome);
    // That another user gets none of these rows is the point.
    tests.push(
      sized(
        outcome.result && hasValues(found.outcome.result) ? { ...test, doubt: undefined } : test,
        outcome,
      ),
    );
  }
  if (all.length === required.length) return tests;
  const { question, outcome } = await findAnswer(api, all, callers, desk);
  // Optional arguments that could not be guessed are no fault of the project.
  return outcome.result
    ? [...tests, sized(draftOf(nameOf(question.caller, '_with_all_arguments'), question, outcome), outcome)]
    : tests;
}

function sized(test: Draft, { result }: Outcome): Draft {
  const rows = result?.rows.length ?? 0;
  return rows > maxRows ? { ...test, doubt: `It gives ${rows} rows, which nobody will review.` } : test;
}

/** The first caller and arguments that give rows, or else the best that there was. */
async function findAnswer(
  api: Api,
  args: readonly Argument[],
  callers: readonly (User | undefined)[],
  desk: Desk,
) {
  const rank = ({ result, error }: Outcome) =>
    hasValues(result) ? 3 : result ? 2 : error.kind === 'denied' ? 0 : 1;
  const attempt = async (caller: User | undefined, values: Question['args']) => {
    const question: Question = { resolver: 'api', properties: { api: api.name }, args: values, caller };
    return { question, outcome: await put(question, desk) };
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

function argumentSets(args: readonly Argument[]): Question['args'][] {
  if (args.length === 0) return [undefined];
  // A model may have changed the case of what the fixture holds.
  const upper = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(upper) : typeof value === 'string' ? value.toUpperCase() : value;
  const setAt = (turn: number, change = (value: unknown) => value) =>
    Object.fromEntries(
      args.map(({ name, values, isFromData }) => [
        name,
        (isFromData ? change : (same: unknown) => same)(values[turn % values.length]),
      ]),
    );
  const turns = Array.from(
    { length: Math.min(maxArgumentSets, Math.max(...args.map(({ values }) => values.length))) },
    (_, turn) => turn,
  );
  const sets = [...turns.map((turn) => setAt(turn)), ...turns.map((turn) => setAt(turn, upper))];
  return [...new Map(sets.map((set) => [JSON.stringify(set), set])).values()];
}
