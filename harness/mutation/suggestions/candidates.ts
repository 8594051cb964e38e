import {
  findResource,
  metricsSqlName,
  outsideReads,
  templatesOf,
  type Api,
  type MetricsView,
  type Model,
  type Request,
} from '../../../src/index.ts';
import type { Mutant } from '../make-mutants.ts';
import type { BaselineGroup } from '../dry-run.ts';
import { anonymous, distinct, unchecked, writtenIn, type TestCaller } from './callers.ts';
import { guessArguments, guessCallers } from './guesses.ts';

/** A test, still without an expected result, that may get another answer from a mutant than from the project. */
export interface CandidateTest extends CandidateRequest {
  readonly caller: TestCaller;
}

interface CandidateRequest extends Pick<Request, 'resolver' | 'properties' | 'args'> {
  /** The label goes into the test's name. */
  readonly label: string;
  /** The test's `args`, as they are written in YAML. */
  readonly written?: unknown;
  /** A model to refresh twice before asking. */
  readonly refresh?: string;
  /** The names of the fixtures from which that model gets its rows. */
  readonly sources?: readonly string[];
}

const mostVariants = 4;

/** Lists the tests that might catch a mutant, the simplest first. */
export function candidateTests(
  mutant: Mutant,
  group: BaselineGroup,
  known: readonly TestCaller[],
): CandidateTest[] {
  const { resource, mutation } = mutant;
  const callers = mutation.policy ? [...known, ...guessCallers(mutation, known)] : known;
  const ask = (questions: readonly CandidateRequest[], as: readonly TestCaller[]) =>
    questions.flatMap((question) => as.map((caller) => ({ ...question, caller })));
  if (resource.kind === 'model') return ask(modelQuestions(resource, mutant, group), [anonymous]);
  if (resource.kind === 'api') {
    // Under `skip_checks` there is no user, so such a test would catch a mutant only for want of one.
    const readsUser = templatesOf(resource).some(({ text }) => text.includes('.user'));
    return ask(apiQuestions(resource, mutant, group), readsUser ? callers : [...callers, unchecked]);
  }
  if (resource.kind === 'alert')
    return ask(
      [{ label: resource.name, resolver: 'alert', properties: { alert: resource.name } }],
      [anonymous],
    );
  if (resource.kind !== 'metrics_view')
    return ask([{ label: 'access', resolver: 'access', properties: {} }], callers);
  const isOpen = !resource.security && !resource.parent;
  return ask(
    viewQuestions(resource, mutant, group),
    mutation.policy ? callers : [isOpen ? anonymous : unchecked],
  );
}

function modelQuestions(model: Model, { focus }: Mutant, group: BaselineGroup): CandidateRequest[] {
  const [{ name, output }, { project }] = [model, group];
  const refresh = focus.on === 'refresh' ? { refresh: name, sources: fixturesBehind(model, group) } : {};
  const connector =
    output.connector === project.definition.olapConnector ? {} : { connector: output.connector };
  return Object.entries({ rows: '*', 'row count': 'count(*) AS row_count' }).map(([label, items]) => ({
    label: `${name} ${label}${focus.on === 'refresh' ? ' after a second refresh' : ''}`,
    resolver: 'sql',
    properties: { sql: `SELECT ${items} FROM ${metricsSqlName(output.table)}`, ...connector },
    ...refresh,
  }));
}

function fixturesBehind(model: Model, { project: { definition }, suite, sample }: BaselineGroup): string[] {
  const fixtures = Object.keys(sample.setup.fixtures);
  const names = new Set([model.name.toLowerCase()]);
  const isFixture = (name: string) => fixtures.some((each) => each.toLowerCase() === name);
  for (const name of names) {
    const found = isFixture(name) ? undefined : findResource(definition, 'model', name);
    if (!found) continue;
    const outside = outsideReads(definition, found, suite.environment).map(({ fixture }) => fixture);
    for (const read of [...found.reads, ...outside]) names.add(read.toLowerCase());
  }
  return fixtures.filter((name) => names.has(name.toLowerCase()));
}

/** Calls the API with arguments guessed from the mutated line, with those of the suite's tests, and with none. */
function apiQuestions(
  { name }: Api,
  { mutation, missingTest }: Mutant,
  { suite, sample, tests }: BaselineGroup,
): CandidateRequest[] {
  const bare = { label: name, resolver: 'api', properties: { api: name }, written: undefined };
  const asked = tests.flatMap(({ testCase }) =>
    testCase.steps
      .filter(({ request }) => request?.resolver === 'api' && request.properties.api === name)
      .map((step) => ({
        ...bare,
        args: step.request?.args,
        written: writtenIn(suite, testCase, step, 'args'),
      })),
  );
  const guessed = guessArguments(`${mutation.change.before} ${missingTest}`, sample.setup.fixtures);
  const guesses = guessed.map((own) => {
    const args = { ...asked[0]?.args, ...own };
    return { ...bare, label: `${name} with ${Object.keys(own).join(' and ')}`, args, written: args };
  });
  return distinct([...guesses, ...distinct(asked).slice(0, mostVariants), bare]);
}

function viewQuestions(
  view: MetricsView,
  { focus, mutation }: Mutant,
  { project }: BaselineGroup,
): CandidateRequest[] {
  let root = view;
  while (root.parent)
    root = findResource(project.definition, 'metrics_view', root.parent.name) ?? {
      ...root,
      parent: undefined,
    };
  const time = view.timeseries ?? root.timeseries;
  const isMeasure = (name: string) => root.measures.some((each) => each.name === name);
  const measure = root.measures
    .filter(({ window }) => !window)
    .slice(0, 1)
    .map(({ name }) => name);
  // The dimension that a filter names shows best what it does.
  const isNamed = (name: string) => Number(mutation.change.before.includes(name));
  const dimensions = root.dimensions
    .map(({ name }) => name)
    .filter((name) => name !== time)
    .sort((a, b) => isNamed(b) - isNamed(a));

  const query = (label: string, items: readonly string[]): CandidateRequest => ({
    label: `${view.name} ${label}`,
    resolver: 'metrics_sql',
    properties: { sql: `SELECT ${items.join(', ')} FROM ${metricsSqlName(view.name)}` },
  });
  const select = (...names: string[]) => query(names.toReversed().join(' by '), names.map(metricsSqlName));
  const byTime = (grain: string, names: readonly string[]) => {
    const period = `date_trunc('${grain}', ${metricsSqlName(time ?? '')}) AS ${grain}_start`;
    return query(`${names.join(' ')} by ${grain}`, [period, ...names.map(metricsSqlName)]);
  };

  switch (focus.on) {
    case 'calendar':
      return time ? [byTime(focus.grain, measure)] : [];
    case 'visibility':
      return focus.names.slice(0, mostVariants).map((name) => select(name));
    case 'field':
      return focus.names.flatMap((name) =>
        isMeasure(name)
          ? [
              select(name),
              ...dimensions.slice(0, mostVariants).map((dimension) => select(dimension, name)),
              ...(time ? [byTime('day', [name])] : []),
            ]
          : [select(name, ...measure), select(name)],
      );
    default: {
      const first = dimensions.slice(0, 1);
      return [[...first, ...measure], measure, first]
        .filter(({ length }) => length > 0)
        .map((names) => select(...names));
    }
  }
}
