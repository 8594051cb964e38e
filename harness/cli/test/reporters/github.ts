import { isAbsolute, relative } from 'node:path';
import type { Place } from '../../../../src/base/index.ts';
import { withoutControls } from '../../../text/printable.ts';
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
  return [...new Set(commands.map(withoutControls))];
}

function annotation(level: string, { path, line }: Place, title: string, message: string): string {
  const near = relative(process.env.GITHUB_WORKSPACE ?? process.cwd(), path);
  const file = near.startsWith('..') || isAbsolute(near) ? path : near;
  const property = (text: string) => text.replace(/[%\r\n:,]/g, encodeURIComponent);
  return `::${level} file=${property(file)},line=${line},title=${property(title)}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
}
