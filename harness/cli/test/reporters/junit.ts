import { problemsText } from '../../../run/notes.ts';
import { showPath } from '../../../text/display.ts';
import { logCommandPattern } from '../../../text/printable.ts';
import { countWithStatus, emptyReport, type SuiteReport, type TestReport } from '../suite-report.ts';
import type { RunReport } from './run-report.ts';

/** JUnit XML in which each test case has its suite's `file` and `line`, which Vitest's own report lacks. */
export function junitReport({ suites, faults, versions }: RunReport): string {
  const groups = [...suites, ...faultsAsSuite(faults)].map((suite) => ({
    ...suite,
    tests: [...suite.tests, ...problemsAsTest(suite)],
  }));
  const totals = (tests: readonly TestReport[], milliseconds: number) => ({
    tests: tests.length,
    failures: countWithStatus(tests, 'failed'),
    errors: 0,
    skipped: countWithStatus(tests, 'skipped'),
    time: inSeconds(milliseconds),
  });
  const allTests = groups.flatMap(({ tests }) => tests);
  const milliseconds = groups.reduce((sum, suite) => sum + suite.milliseconds, 0);
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${attributes({ name: 'sluice', ...totals(allTests, milliseconds) })}>`,
    ...groups.flatMap((suite) => [
      `  <testsuite${attributes({ name: showPath(suite.path), ...totals(suite.tests, suite.milliseconds) })}>`,
      ...versions.map(
        (value) => `    <properties><property${attributes({ name: 'target', value })}/></properties>`,
      ),
      ...suite.tests.map((test) => `    ${testCase(showPath(suite.path), test)}`),
      '  </testsuite>',
    ]),
    '</testsuites>',
  ].join('\n');
}

/** A CI page that reads only this file must not show green for a run that failed. */
function faultsAsSuite(faults: readonly string[]): SuiteReport[] {
  const path = process.cwd();
  const tests = faults.map((message): TestReport => ({
    title: 'the run',
    place: { path, line: 1 },
    status: 'failed',
    message,
    milliseconds: 0,
  }));
  return tests.length > 0 ? [{ ...emptyReport(path), tests }] : [];
}

function problemsAsTest({ path, problems }: SuiteReport): TestReport[] {
  const message = problemsText(problems);
  return problems
    .slice(0, 1)
    .map(({ place }) => ({ title: showPath(path), place, status: 'failed', message, milliseconds: 0 }));
}

function testCase(classname: string, { title, place, status, message, milliseconds }: TestReport): string {
  const opening = `<testcase${attributes({ classname, name: title, file: showPath(place.path), line: place.line, time: inSeconds(milliseconds) })}`;
  if (status === 'passed') return `${opening}/>`;
  if (status === 'skipped') return `${opening}><skipped${attributes({ message })}/></testcase>`;
  const headline = message.split('\n\n', 2).join(': ').split('\n')[0] ?? '';
  return `${opening}><failure${attributes({ message: headline })}>${escaped(message)}</failure></testcase>`;
}

function inSeconds(milliseconds: number): string {
  return (milliseconds / 1000).toFixed(3);
}

function attributes(values: Readonly<Record<string, string | number>>): string {
  return Object.entries(values)
    .map(([name, value]) => ` ${name}="${escaped(String(value))}"`)
    .join('');
}

const entities: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\r': '&#13;',
};

/** XML cannot hold most control characters, even escaped. A CI log that gets the report must find no command in it. */
function escaped(text: string): string {
  return text
    .replace(/[&<>"\r]/g, (character) => entities[character] ?? character)
    .replace(logCommandPattern, (character) => `&#${character.charCodeAt(0)};`)
    .replace(/(?![\t\n])[\p{Cc}\p{Cs}\uFFFE\uFFFF]/gu, '\uFFFD');
}
