import colors from 'tinyrainbow';
import { groupBy } from '../../../../src/base/values/group-by.ts';
import { closingLines, problemsText } from '../../../run/notes.ts';
import { indent, showPath, showPlace } from '../../../text/display.ts';
import { withoutControls } from '../../../text/printable.ts';
import { countWithStatus, type SuiteReport, type TestReport } from '../suite-report.ts';
import type { RunReport } from './run-report.ts';

/** A suite run alone has its tests listed, while they fit on a screen. */
const listedAlone = 40;
const namedPerCause = 5;

/** The line for a suite that has just ended, and those of its tests that are listed. It has none without tests. */
export function suiteLines(suite: SuiteReport, options: { verbose: boolean; alone: boolean }): string[] {
  if (suite.tests.length === 0 && suite.problems.length === 0) return [];
  const listsAll = options.verbose || (options.alone && suite.tests.length <= listedAlone);
  const listed = suite.tests.filter((test) => listsAll || test.status === 'skipped' || test.explanation);
  return [suiteLine(suite), ...listed.map(testLine)];
}

/** Each failed test in full, and then each suite that failed as a whole. */
export function failuresOf({ suites }: RunReport): string[] {
  return [...failureBlocks(suites.flatMap(({ tests }) => tests)), ...suites.flatMap(problemBlock)];
}

/** Ends every run, whatever the report's form: warnings, faults and counts. */
export function summaryLines(
  { suites, notices, faults, counts, ok }: RunReport,
  updating: boolean,
): string[] {
  return [
    ...[...closingLines(suites, updating), ...notices.map((notice) => `warning: ${notice}`)].map((line) =>
      line.replace(/^warning:/, colors.yellow('warning:')),
    ),
    ...faults.map((fault) => `${colors.red('error:')} ${withoutControls(fault)}`),
    colors.bold((ok ? colors.green : colors.red)(counts)),
  ];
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
  const reason = status === 'skipped' ? colors.dim(`  skipped: ${withoutControls(message)}`) : '';
  const line = `  ${mark(status)} ${withoutControls(title)}${reason}`;
  return explanation ? `${line}\n${indent(withoutControls(explanation), '      ')}` : line;
}

/** One broken model fails every test that reads it, and is shown once. */
function failureBlocks(tests: readonly TestReport[]): string[] {
  const failed = tests.filter(({ status }) => status === 'failed');
  return [...groupBy(failed, (test) => test.cause ?? test).values()].map(([first, ...others]) => {
    const blocks = [first.failure ?? first.message];
    if (others.length > 0) blocks.push(alsoFailed(others));
    if (first.rerun) blocks.push(`${colors.dim('Rerun:')} ${withoutControls(first.rerun)}`);
    return `${heading('FAIL')} ${showPlace(first.place)}  ${colors.bold(withoutControls(first.title))}\n\n${indent(blocks.join('\n\n'))}`;
  });
}

function alsoFailed(tests: readonly TestReport[]): string {
  const named = tests
    .slice(0, namedPerCause)
    .map(({ place, title }) => withoutControls(`  ${showPlace(place)}  ${title}`));
  const rest = tests.length > namedPerCause ? [`  … and ${tests.length - namedPerCause} more`] : [];
  return [colors.dim('This also fails'), ...named, ...rest].join('\n');
}

function problemBlock({ path, problems }: SuiteReport): string[] {
  if (problems.length === 0) return [];
  return [`${heading('FAIL')} ${showPath(path)}\n\n${indent(problemsText(problems))}`];
}

function heading(text: string): string {
  return colors.bold(colors.red(text));
}

function mark(status: TestReport['status']): string {
  return { passed: colors.green('✓'), failed: colors.red('✗'), skipped: colors.yellow('↓') }[status];
}
