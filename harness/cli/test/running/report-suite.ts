import { untilAborted } from '../../../../src/base/async/abort.ts';
import { SluiceError } from '../../../../src/base/index.ts';
import { describeEvents, describeFailure, failureText } from '../../../run/describe.ts';
import { detailsOf } from '../../../run/details.ts';
import { differencesMet } from '../../../run/differences.ts';
import { notesOf } from '../../../run/notes.ts';
import { failureOf, type CaseResult, type StepResult } from '../../../run/results.ts';
import { casesOn, SuiteRun } from '../../../run/suite-run.ts';
import { inputsOf } from '../../../suite/inputs.ts';
import { InvalidSuite } from '../../../suite/problems.ts';
import { readSuite } from '../../../suite/read-suite.ts';
import type { Suite, TestCase, Warning } from '../../../suite/suite.ts';
import { rerunCommand } from '../../../text/display.ts';
import { inShard, titlePattern, type TestSettings } from '../settings.ts';
import { emptyReport, type SuiteReport, type TestReport } from '../suite-report.ts';

type Draft = { -readonly [Key in keyof SuiteReport]: SuiteReport[Key] };

/** Reads and runs one suite in this process. It never rejects: whatever goes wrong is a problem in the report. */
export async function reportSuite(
  path: string,
  settings: TestSettings,
  signal: AbortSignal,
): Promise<SuiteReport> {
  const started = performance.now();
  const report: Draft = emptyReport(path);
  try {
    const suite = await read(report, settings, signal);
    await runCases(suite, report, settings, signal);
  } catch (error) {
    report.problems = problemsOf(error, path);
  }
  return { ...report, milliseconds: performance.now() - started };
}

async function read(report: Draft, settings: TestSettings, signal: AbortSignal): Promise<Suite> {
  // An update needs the whole file, and the reader knows only the titles on the built-in target.
  const readsEveryTest = settings.update || settings.listsUnselected || settings.target?.includes('rill');
  const reading = readSuite(report.path, {
    only: readsEveryTest ? undefined : titlePattern(settings.testNamePattern),
    timeout: settings.timeout,
    onParsed: (file) => (report.inputs = inputsOf(file)),
  });
  // Reading cannot be stopped, and a large fixture may keep DuckDB busy.
  return untilAborted(reading, signal).finally(() => (report.isStuck = signal.aborted));
}

async function runCases(
  suite: Suite,
  report: Draft,
  settings: TestSettings,
  signal: AbortSignal,
): Promise<void> {
  const pattern = titlePattern(settings.testNamePattern);
  const isSelected = ({ title }: TestCase) => pattern?.test(title) ?? true;
  const cases = ownCases(suite, settings);
  const selected = cases.filter(isSelected);
  report.unselected = cases.filter((each) => !isSelected(each)).map(({ title, place }) => ({ title, place }));
  if (selected.length === 0) return;

  const coverage = settings.coverage && (await import('../../../coverage/record.ts')).recordCoverage(suite);
  const tests: TestReport[] = [];
  report.tests = tests;
  const run = new SuiteRun(suite, selected, { ...settings, signal });
  try {
    for (const testCase of selected) {
      const { title, place, target } = testCase;
      try {
        const result = await untilAborted(run.take(testCase), signal);
        if (coverage && target === undefined) coverage.add(result);
        tests.push(testReport(result, settings));
      } catch (error) {
        if (signal.aborted) return;
        tests.push({ title, place, status: 'failed', message: errorText(error), milliseconds: 0 });
      }
    }
  } finally {
    const summary = await run.close();
    Object.assign(report, notesOf(suite.path, summary), { isStuck: summary.isStuck });
  }
  if (coverage) report.coverage = await coverage.finish();
}

/** In a shard, a test stays with its engines, which an update has to compare. */
function ownCases(suite: Suite, { connectors, target, shard }: TestSettings): TestCase[] {
  const cases = casesOn(suite, connectors, target);
  if (!shard) return cases;
  const own = new Set(inShard([...new Set(cases.map(({ name }) => name))], shard));
  return cases.filter(({ name }) => own.has(name));
}

function testReport(result: CaseResult, settings: TestSettings): TestReport {
  const {
    testCase: { title, place },
    skipped,
    milliseconds,
  } = result;
  const report = {
    title,
    place,
    milliseconds,
    differences: differencesMet(result),
    ...(settings.details && { details: detailsOf(result) }),
    ...(settings.explain && { explanation: describeEvents(result) }),
  };
  if (skipped !== undefined) return { ...report, status: 'skipped', message: skipped };
  const failed = result.steps.find(failureOf);
  if (!failed) return { ...report, status: 'passed', message: '' };

  const rerun = rerunCommand(settings.command, place.path, title);
  return {
    ...report,
    status: 'failed',
    message: failureText(result, rerun),
    failure: describeFailure(result, settings.style),
    cause: sharedCause(failed),
    rerun,
  };
}

/** Identifies a failure that may fail other tests in just the same way. */
function sharedCause(step: StepResult): string | undefined {
  const failure = failureOf(step);
  if (!failure || !['not_asked', 'not_built', 'difference'].includes(failure.reason)) return undefined;
  // A missing program or server has no place of its own, and the failure has only that of the test.
  const error = 'error' in step.outcome ? step.outcome.error : undefined;
  const isMissing = error instanceof SluiceError && error.kind === 'unavailable';
  return JSON.stringify([failure.notes[0], isMissing ? error.place : failure.place]);
}

function problemsOf(error: unknown, path: string): Warning[] {
  if (error instanceof InvalidSuite) return error.problems.map(({ message, place }) => ({ message, place }));
  return [{ message: errorText(error), place: { path, line: 1 } }];
}

/** Anything that gets here unexplained is a bug or a failed clean-up, so its stack is worth having. */
function errorText(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return error instanceof SluiceError ? error.message : (error.stack ?? error.message);
}
