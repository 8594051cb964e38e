// The report in Stryker's format (mutation-testing-report-schema), which its viewer and dashboard read.
import { extname, relative, sep } from 'node:path';
import { groupBy } from '../../src/base/index.ts';
import type { TestName } from '../coverage/report.ts';
import type { MutantResult, MutationReport } from './report.ts';

const statuses = {
  killed: 'Killed',
  timed_out: 'Timeout',
  survived: 'Survived',
  unbuildable: 'CompileError',
};

/** Paths are relative to `root`. The thresholds are Stryker's defaults, and only colour its viewer. */
export function strykerReport({ mutants, sources }: MutationReport, root: string): object {
  const nameOf = (path: string) => relative(root, path).replaceAll(sep, '/');
  const testId = ({ title, place }: TestName) => `${nameOf(place.path)}:${place.line} ${title}`;
  const files = [...groupBy(mutants, ({ place }) => place.path)].map(([path, own]): [string, object] => {
    const source = sources[path] ?? '';
    const entries = own.map((mutant) => ({
      id: String(mutants.indexOf(mutant) + 1),
      mutatorName: mutant.kind,
      description: `${mutant.subject}: ${mutant.summary}`,
      ...editOf(mutant, source.split(/\r?\n/)),
      status: mutant.status === 'survived' && mutant.reachedBy === 0 ? 'NoCoverage' : statuses[mutant.status],
      statusReason: mutant.buildError ?? mutant.remedy?.advice,
      killedBy: mutant.caughtBy && [testId(mutant.caughtBy)],
      testsCompleted: mutant.testsRun,
    }));
    return [nameOf(path), { language: extname(path) === '.sql' ? 'sql' : 'yaml', source, mutants: entries }];
  });
  const catchers = new Map(
    mutants.flatMap(({ caughtBy }) => (caughtBy ? [[testId(caughtBy), caughtBy] as const] : [])),
  );
  const testFiles = [...groupBy([...catchers.values()], ({ place }) => nameOf(place.path))].map(
    ([path, own]): [string, object] => {
      const tests = own.map((test) => ({
        id: testId(test),
        name: test.title,
        location: { start: { line: test.place.line, column: 1 } },
      }));
      return [path, { tests }];
    },
  );
  return {
    schemaVersion: '2',
    thresholds: { high: 80, low: 60 },
    framework: { name: 'Sluice' },
    files: Object.fromEntries(files),
    testFiles: Object.fromEntries(testFiles),
  };
}

/**
 * The changed lines, less their indentation, with their replacement. A file that a suite gives as a mapping is
 * mutated in another layout than the suite's, and then only the rest of the mutant's line is marked.
 */
function editOf({ place, change }: MutantResult, lines: readonly string[]) {
  const old = change.before.split('\n');
  const standsAt = (first: number) => old.every((text, at) => lines[first + at]?.trim() === text.trim());
  const first = old.map((_, back) => place.line - 1 - back).find(standsAt);
  const endOf = (index: number) => ({ line: index + 1, column: (lines[index]?.length ?? 0) + 1 });
  if (first === undefined)
    return {
      location: { start: { line: place.line, column: place.column ?? 1 }, end: endOf(place.line - 1) },
    };
  const margin = Math.max((lines[first]?.length ?? 0) - (old[0]?.length ?? 0), 0);
  return {
    location: { start: { line: first + 1, column: margin + 1 }, end: endOf(first + old.length - 1) },
    replacement: change.after.replaceAll('\n', `\n${' '.repeat(margin)}`),
  };
}
