import colors from 'tinyrainbow';
import type { Reporter } from 'vitest/node';
import { groupBy } from '../../../../src/base/index.ts';
import { indent, showPath, showPlace } from '../../../text/display.ts';
import { countWithStatus, suiteReport, type SuiteReport, type TestReport } from './suite-report.ts';

/** A suite run alone has its tests listed, while they fit on a screen. */
const listedAlone = 40;
const namedPerCause = 5;

/** A line for each suite as it ends, then each failure in full. */
export function terminalReporter(write: (text: string) => void, verbose: boolean): Reporter {
  let alone = false;
  return {
    onTestRunStart(specifications) {
      alone = specifications.length === 1;
    },
    onTestModuleEnd(module) {
      const suite = suiteReport(module);
      if (suite.tests.length === 0 && suite.problems.length === 0) return;
      const listsAll = verbose || (alone && suite.tests.length <= listedAlone);
      const listed = suite.tests.filter((test) => listsAll || test.status === 'skipped' || test.explanation);
      write([suiteLine(suite), ...listed.map(testLine)].join('\n'));
    },
    onTestRunEnd(modules) {
      const suites = modules.map(suiteReport).sort((a, b) => (a.path < b.path ? -1 : 1));
      const failures = failureBlocks(suites.flatMap(({ tests }) => tests));
      for (const block of [...failures, ...suites.flatMap(problemBlock)]) write(`\n${block}`);
    },
  };
}

function seconds(milliseconds: number): string {
  return `${(milliseconds / 1000).toFixed(1)} s`;
}

function suiteLine({ path, tests, problems, milliseconds }: SuiteReport): string {
  const counts = (['failed', 'passed', 'skipped'] as const)
    .map((status) => ({ status, count: countWithStatus(tests, status) }))
    .filter(({ count }) => count > 0);
  const worst = problems.length > 0 ? 'failed' : (counts[0]?.status ?? 'skipped');
  const summary = counts.map(({ status, count }) => `${count} ${status}`).join(', ') || 'invalid';
  return `${mark(worst)} ${showPath(path)}  ${colors.dim(`${summary} (${seconds(milliseconds)})`)}`;
}

function testLine({ status, title, message, explanation }: TestReport): string {
  const line = `  ${mark(status)} ${title}${status === 'skipped' ? colors.dim(`  skipped: ${message}`) : ''}`;
  return explanation ? `${line}\n${indent(explanation, '      ')}` : line;
}

/** One broken model fails every test that reads it, and is shown once. */
function failureBlocks(tests: readonly TestReport[]): string[] {
  const failed = tests.filter(({ status }) => status === 'failed');
  return [...groupBy(failed, (test) => test.cause ?? test).values()].map(([first, ...others]) => {
    const blocks = [first.failure ?? first.message];
    if (others.length > 0) blocks.push(alsoFailed(others));
    if (first.rerun) blocks.push(`${colors.dim('Rerun:')} ${first.rerun}`);
    return `${heading('FAIL')} ${showPlace(first.place)}  ${colors.bold(first.title)}\n\n${indent(blocks.join('\n\n'))}`;
  });
}

function alsoFailed(tests: readonly TestReport[]): string {
  const named = tests.slice(0, namedPerCause).map(({ place, title }) => `  ${showPlace(place)}  ${title}`);
  const rest = tests.length > namedPerCause ? [`  … and ${tests.length - namedPerCause} more`] : [];
  return [colors.dim('This also fails'), ...named, ...rest].join('\n');
}

function problemBlock({ path, problems }: SuiteReport): string[] {
  if (problems.length === 0) return [];
  const lines = problems.map(({ message, place }) => `${showPlace(place)}: ${message}`);
  return [`${heading('FAIL')} ${showPath(path)}\n\n${indent(lines.join('\n'))}`];
}

function heading(text: string): string {
  return colors.bold(colors.red(text));
}

function mark(status: TestReport['status']): string {
  return { passed: colors.green('✓'), failed: colors.red('✗'), skipped: colors.yellow('↓') }[status];
}
