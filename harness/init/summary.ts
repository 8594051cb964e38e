import { groupBy } from '../../src/base/index.ts';
import { warnOnFailure } from '../../src/index.ts';
import { count } from '../text/wording.ts';
import { showPath } from '../text/display.ts';
import type { InitResult } from './init.ts';
import type { SuitePlan } from './plan.ts';
import type { GeneratedFixture } from './4-fixtures/build-fixture.ts';
import { describeError } from './7-output/print-suite.ts';
import { yamlInline } from './7-output/yaml-text.ts';

/** What `init` tells its user. `command` starts Sluice from their shell. */
export function summarize(
  { paths, plan, ignored = [], leftToDo, failing = [] }: InitResult,
  command: (...words: string[]) => string,
): string {
  if (paths.length === 0)
    return 'There is nothing to test, as the project has no model, metrics view or API. No suite was written.';
  const suite = showPath(paths.at(-1) ?? '');
  if (!plan) {
    const list = paths.map((path) => `  ${showPath(path)}`).join('\n');
    return `There was no project, so here is a small one, with a suite:\n${list}\n\nRun it:\n  ${command('test', suite)}`;
  }
  const { fixtures, sections, faults, suspects, strays } = plan;
  const tests = sections.flatMap((section) => section.tests);
  const isUnchanged = tests.length + fixtures.length === 0;
  const columns = fixtures.flatMap(({ isAddition, result }) => (isAddition ? result.columns : []));
  const counts = [
    count(tests.length, 'test'),
    count(fixtures.filter(({ isAddition }) => !isAddition).length, 'fixture'),
    ...(leftToDo ? [count(columns.length, 'column')] : []),
  ];
  const heading = isUnchanged
    ? `${suite} already has every column, fixture and test that init would add.`
    : `${leftToDo ? 'Added to' : 'Wrote'} ${suite}: ${counts.join(', ')}.`;
  const unignored = [...new Set(['/tests', ...strays.map(({ ignorePath }) => ignorePath)])].filter(
    (path) => !ignored.includes(path),
  );
  const entries = [...ignored, ...unignored].map((path) =>
    /^[\w/.-]+$/.test(path) ? path : yamlInline(path),
  );
  const listed = (title: string, lines: readonly string[]) =>
    lines.length > 0 ? [[title, ...lines].join('\n  ')] : [];
  return [
    [heading, ...fixtures.map(describeFixture)].join('\n  '),
    ...listed(
      suspects.length > 0
        ? `The suite stays red until this is mended. First check ${suspects.join(' and ')}, which Sluice made up:`
        : 'The project is broken, and the suite stays red until this is mended:',
      [...new Set(faults.map(describeError))],
    ),
    ...listed(
      'These earlier tests now give an error. If the project was changed on purpose, as by a rename, correct them:',
      [...groupBy(failing, ({ error }) => error)].flatMap(([error, same]) =>
        error === undefined ? [] : [...same.map(({ name }) => name), `  ${error}`],
      ),
    ),
    ...listed(
      'These earlier tests now fail on their rows. See why before you update their results:',
      failing.flatMap(({ name, error }) => (error === undefined ? name : [])),
    ),
    ...listed('Left for you to do:', leftToDo ?? []),
    ...listed('Worth a look:', remarksOn(plan)),
    ...listed(
      `Rill reads every YAML ${strays.length > 0 ? 'and SQL ' : ''}file of a project, so add this to rill.yaml:`,
      unignored.length > 0 ? [`ignore_paths: [${entries.join(', ')}]`] : [],
    ),
    ...listed(
      'Next, fill in the expected results with this command, and check them:',
      isUnchanged ? [] : [command('test', '--update', suite)],
    ),
  ].join('\n\n');
}

function describeFixture({ name, result: { columns, rows }, comment, isAddition }: GeneratedFixture): string {
  return isAddition
    ? `${name}: made-up values for ${columns.map((column) => column.name).join(', ')}.`
    : `${name}: ${count(rows.length, 'row')} of ${count(columns.length, 'column')}. ${comment}`;
}

function remarksOn({ fixtures, sections, strays, tolerated, unreadModels, unrunnable }: SuitePlan): string[] {
  const guesses = fixtures.flatMap(({ notes }) => [...notes.values()]).filter(Boolean).length;
  return [
    ...strays.map(
      ({ path }) =>
        `${path} is not a Rill resource, so the test everything_builds leaves it out. Rill reports an error for it.`,
    ),
    ...(guesses > 0
      ? [`Sluice had to guess about ${count(guesses, 'column')}. Check each line marked "# guessed".`]
      : []),
    ...new Set(
      tolerated.map(
        (error) =>
          `${describeError(error).replace(/[:.]?$/, '.')} The fixtures may be at fault, so the suite only warns of this. Correct their rows, and set ${error.code && warnOnFailure[error.code]} to false.`,
      ),
    ),
    ...[...unrunnable].map(
      ([{ name }, { message }]) =>
        `The SQL of "${name}" is not tested, as a fixture has to replace it: ${message.split('\n')[0]}`,
    ),
    ...unreadModels.map(
      (name) =>
        `Sluice could not analyse the SQL of the model "${name}", so it guessed the columns that the model reads.`,
    ),
    ...sections
      .flatMap(({ tests }) => tests)
      .flatMap(({ name, caveat, remarks = [], error, isSkipped }) => [
        ...(error && isSkipped ? [`${name} is skipped: ${describeError(error)}`] : []),
        ...[...(caveat ? [caveat] : []), ...remarks].map((remark) => `${name}: ${remark}`),
      ]),
  ];
}
