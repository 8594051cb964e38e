import { showPath } from '../text/display.ts';
import { groupBy } from '../../src/base/index.ts';
import type { CoverageReport, FileCoverage } from './report.ts';

/** A line's count is that of the tests that reached it. The outcomes of rules and conditions are its branches. */
export function lcovOf({ files }: CoverageReport): string {
  return files
    .flatMap(recordOf)
    .map((line) => `${line}\n`)
    .join('');
}

function recordOf({ path, items }: FileCoverage): string[] {
  const lines = [...groupBy(items, ({ line }) => line)].map(([line, own]) => {
    const tests = new Set(own.flatMap(({ reachedBy }) => reachedBy)).size;
    // Several fields on one line are branches too, or a missed one would hide behind its neighbour.
    const branches = own.filter(({ outcome }) => outcome !== undefined || own.length > 1);
    return { line, tests, branches: branches.map(({ reachedBy }) => reachedBy.length) };
  });
  const branches = lines.flatMap((each) => each.branches);
  return [
    'TN:',
    `SF:${showPath(path).replaceAll('\\', '/')}`,
    ...lines.flatMap(({ line, tests, branches }) =>
      branches.map((taken, index) => `BRDA:${line},0,${index},${tests === 0 ? '-' : taken}`),
    ),
    `BRF:${branches.length}`,
    `BRH:${branches.filter(Boolean).length}`,
    ...lines.map(({ line, tests }) => `DA:${line},${tests}`),
    `LF:${lines.length}`,
    `LH:${lines.filter(({ tests }) => tests > 0).length}`,
    'end_of_record',
  ];
}
