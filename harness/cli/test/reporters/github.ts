import { isAbsolute, relative } from 'node:path';
import type { Reporter } from 'vitest/node';
import type { Place } from '../../../../src/base/index.ts';
import { suiteReport } from './suite-report.ts';

/** Workflow commands that put each failure and warning on its line in a pull request. */
export function githubReporter(write: (text: string) => void): Reporter {
  return {
    onTestRunEnd(modules) {
      const commands = modules
        .map(suiteReport)
        .flatMap(({ problems, tests, warnings }) => [
          ...problems.map(({ message, place }) => annotation('error', place, 'Invalid suite', message)),
          ...tests
            .filter(({ status }) => status === 'failed')
            .map(({ place, title, message }) => annotation('error', place, title, message)),
          ...warnings.map(({ message, place }) => annotation('warning', place, 'Sluice', message)),
        ]);
      for (const command of new Set(commands)) write(command);
    },
  };
}

function annotation(level: string, { path, line }: Place, title: string, message: string): string {
  const near = relative(process.env.GITHUB_WORKSPACE ?? process.cwd(), path);
  const file = near.startsWith('..') || isAbsolute(near) ? path : near;
  const property = (text: string) => text.replace(/[%\r\n:,]/g, encodeURIComponent);
  return `::${level} file=${property(file)},line=${line},title=${property(title)}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`;
}
