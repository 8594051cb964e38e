import { findResource, type Api, type MetricsView, type Model, type Request } from '../../../src/index.ts';
import type { Mutant } from '../mutants.ts';
import type { Station } from '../trial/baseline.ts';
import { anonymous, distinct, unchecked, writtenIn, type Caller } from './callers.ts';
import { guessArguments, guessCallers } from './guesses.ts';

/** A question that may get another answer from a mutant than from the project. */
export interface Probe extends Question {
  readonly caller: Caller;
}

interface Question extends Pick<Request, 'resolver' | 'properties' | 'args'> {
  /** For a test's name. */
  readonly label: string;
  /** The test's `args`. */
  readonly written?: unknown;
  /** A model to refresh twice before asking. */
  readonly refresh?: string;
}

const mostVariants = 4;

/** The simplest first. */
export function probesFor(mutant: Mutant, station: Station, known: readonly Caller[]): Probe[] {
  const { resource, mutation } = mutant;
  const callers = mutation.policy ? [...known, ...guessCallers(mutation, known)] : known;
  const ask = (questions: readonly Question[], as: readonly Caller[]) =>
    questions.flatMap((question) => as.map((caller) => ({ ...question, caller })));
  if (resource.kind === 'model') return ask(modelQuestions(resource, mutant, station), [anonymous]);
  if (resource.kind === 'api') return ask(apiQuestions(resource, mutant, station), [...callers, unchecked]);
  const isOpen = !resource.security && !resource.parent;
  return ask(
    viewQuestions(resource, mutant, station),
    mutation.policy ? callers : [isOpen ? anonymous : unchecked],
  );
}

function modelQuestions({ name, output }: Model, { focus }: Mutant, { project }: Station): Question[] {
  const refresh = focus.on === 'refresh' ? { refresh: name } : {};
  const connector =
    output.connector === project.definition.olapConnector ? {} : { connector: output.connector };
  return Object.entries({ rows: '*', 'row count': 'count(*) AS row_count' }).map(([label, items]) => ({
    label: `${name} ${label}${focus.on === 'refresh' ? ' after a second refresh' : ''}`,
    resolver: 'sql',
    properties: { sql: `SELECT ${items} FROM ${sqlName(output.table)}`, ...connector },
    ...refresh,
  }));
}

/** With the arguments that the suite's tests give it, with none, and with those that the broken line reads. */
function apiQuestions({ name }: Api, { mutation, gap }: Mutant, { bench, tests }: Station): Question[] {
  const bare = { label: name, resolver: 'api', properties: { api: name }, written: undefined };
  const asked = tests.flatMap(({ testCase }) =>
    testCase.steps
      .filter(({ request }) => request?.resolver === 'api' && request.properties.api === name)
      .map((step) => ({
        ...bare,
        args: step.request?.args,
        written: writtenIn(bench.suite, testCase, step, 'args'),
      })),
  );
  const guessed = guessArguments(`${mutation.change.before} ${gap}`, bench.sample.setup.fixtures);
  const guesses = guessed.map((own) => {
    const args = { ...asked[0]?.args, ...own };
    return { ...bare, label: `${name} with ${Object.keys(own).join(' and ')}`, args, written: args };
  });
  return distinct([...guesses, ...distinct(asked).slice(0, mostVariants), bare]);
}

function viewQuestions(view: MetricsView, { focus, mutation }: Mutant, { project }: Station): Question[] {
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

  const select = (...names: string[]): Question => ({
    label: `${view.name} ${names.toReversed().join(' by ')}`,
    resolver: 'metrics_sql',
    properties: { sql: `SELECT ${names.map(sqlName).join(', ')} FROM ${sqlName(view.name)}` },
  });
  const byTime = (grain: string, names: readonly string[]): Question => ({
    label: `${view.name} ${names.join(' ')} by ${grain}`,
    resolver: 'metrics_sql',
    properties: {
      sql: `SELECT ${[`date_trunc('${grain}', ${sqlName(time ?? '')}) AS ${grain}_start`, ...names.map(sqlName)].join(', ')} FROM ${sqlName(view.name)}`,
    },
  });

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

function sqlName(name: string): string {
  const isPlain =
    /^[a-z_]\w*$/i.test(name) && !/^(select|from|where|group|order|by|limit|table|user|end|all)$/i.test(name);
  return isPlain ? name : `"${name.replaceAll('"', '""')}"`;
}
