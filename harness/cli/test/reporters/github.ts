import { annotation } from '../../annotations.ts';
import type { RunReport } from './run-report.ts';

/** Workflow commands that put each failure and warning on its line in a pull request. */
export function githubCommands({ suites }: RunReport): string[] {
  const commands = suites.flatMap(({ problems, tests, warnings }) => [
    ...problems.map(({ message, place }) => annotation('error', place, 'Invalid suite', message)),
    ...tests
      .filter(({ status }) => status === 'failed')
      .map(({ place, title, message }) => annotation('error', place, title, message)),
    ...warnings.map(({ message, place }) => annotation('warning', place, 'Sluice', message)),
  ]);
  return [...new Set(commands)];
}
