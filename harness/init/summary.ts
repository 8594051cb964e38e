import { count } from '../text/wording.ts';
import { showPath } from '../text/display.ts';
import type { InitResult } from './init.ts';
import { describeError } from './7-output/print-suite.ts';

/** What `init` tells its user. `command` starts Sluice from their shell. */
export function summarize(
  { paths, plan, isIgnored }: InitResult,
  command: (...words: string[]) => string,
): string {
  const suite = showPath(paths.at(-1) ?? '');
  if (!plan) {
    const list = paths.map((path) => `  ${showPath(path)}`).join('\n');
    return `There was no project, so here is a small one, with a suite:\n${list}\n\nRun it:\n  ${command('test', suite)}`;
  }
  const tests = plan.sections.flatMap((section) => section.tests);
  const guesses = plan.fixtures.flatMap(({ notes }) => [...notes.values()]).filter(Boolean).length;
  const fixtures = plan.fixtures.map(
    ({ name, result, comment }) =>
      `  ${name}: ${count(result.rows.length, 'row')} of ${count(result.columns.length, 'column')}. ${comment}`,
  );
  const remarks = [
    ...plan.broken.map((error) => `Not tested, as it does not parse: ${describeError(error)}`),
    ...(guesses > 0 ? [`Something was guessed for ${count(guesses, 'column')}: see "# guessed".`] : []),
    ...plan.unreadModels.map(
      (name) =>
        `The SQL of the model "${name}" could not be followed, so the columns that it reads are guesses.`,
    ),
    ...tests.flatMap(({ name, caveat, error }) =>
      error ? `${name} is skipped: ${describeError(error)}` : caveat ? `${name}: ${caveat}` : [],
    ),
  ];
  const heading = `Wrote ${suite}: ${count(tests.length, 'test')}, ${count(fixtures.length, 'fixture')}.`;
  return [
    [heading, ...fixtures].join('\n'),
    ...(remarks.length > 0 ? [`Worth a look:\n${remarks.map((remark) => `  ${remark}`).join('\n')}`] : []),
    ...(isIgnored
      ? []
      : ['Rill reads every YAML file of a project, so add this to rill.yaml:\n  ignore_paths: [/tests]']),
    `Next, write the results, and read them:\n  ${command('test', '--update', suite)}`,
  ].join('\n\n');
}
