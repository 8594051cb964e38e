import { problemsText } from '../../../run/notes.ts';
import { printable } from '../../../text/printable.ts';
import { hasSuiteFailed, type SuiteReport, type TestReport } from '../suite-report.ts';
import type { RunReport } from './run-report.ts';

/** Sluice takes no snapshots, but programs that read Vitest's report expect their counts. */
const snapshot = {
  added: 0,
  failure: false,
  filesAdded: 0,
  filesRemoved: 0,
  filesRemovedList: [],
  filesUnmatched: 0,
  filesUpdated: 0,
  matched: 0,
  total: 0,
  unchecked: 0,
  uncheckedKeysByFile: [],
  unmatched: 0,
  updated: 0,
  didUpdate: false,
};

/** A report in the shape of Vitest's, with each test's differences from Rill. */
export function jsonReport({ suites, ok, versions }: RunReport, startTime: number): string {
  const testResults = suites.map(fileResult);
  const tests = testResults.flatMap(({ assertionResults }) => assertionResults);
  const count = (all: readonly { status: string }[], status: TestReport['status']) =>
    all.filter((each) => each.status === status).length;
  const report = {
    numTotalTestSuites: testResults.length,
    numPassedTestSuites: count(testResults, 'passed'),
    numFailedTestSuites: count(testResults, 'failed'),
    numPendingTestSuites: 0,
    numTotalTests: tests.length,
    numPassedTests: count(tests, 'passed'),
    numFailedTests: count(tests, 'failed'),
    numPendingTests: count(tests, 'skipped'),
    numTodoTests: 0,
    snapshot,
    startTime,
    success: ok,
    testResults,
    rillVersion: versions[0],
  };
  return printable(JSON.stringify(report));
}

function fileResult(suite: SuiteReport) {
  const { path, tests, unselected, problems, startTime, milliseconds } = suite;
  return {
    assertionResults: [...tests, ...unselected]
      .sort((a, b) => a.place.line - b.place.line)
      .map(assertionResult),
    startTime,
    endTime: startTime + milliseconds,
    status: hasSuiteFailed(suite) ? 'failed' : 'passed',
    message: problemsText(problems),
    name: process.platform === 'win32' ? path.replaceAll('\\', '/') : path,
  };
}

function assertionResult(test: Pick<TestReport, 'title' | 'place'> & Partial<TestReport>) {
  const { title, place, status = 'skipped', message, milliseconds, differences = [] } = test;
  return {
    ancestorTitles: [],
    fullName: title,
    status,
    title,
    duration: milliseconds,
    failureMessages: status === 'failed' ? [message] : [],
    location: { line: place.line, column: place.column ?? 1 },
    meta: {},
    tags: [],
    differences,
  };
}
