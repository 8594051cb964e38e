import type * as Vitest from 'vitest';
import { describeEvents, describeFailure } from '../run/describe.ts';
import { differencesMet } from '../run/differences.ts';
import { detailsOf } from '../run/details.ts';
import { rerunCommand, showPlace } from '../text/display.ts';
import { failureOf, hasFailed, type CaseResult } from '../run/results.ts';
import { casesOn } from '../run/suite-run.ts';
import { inputsOf } from '../suite/inputs.ts';
import { InvalidSuite } from '../suite/problems.ts';
import { readSuite } from '../suite/read-suite.ts';
import type { Suite, TestCase } from '../suite/suite.ts';
import { locatedError } from './located-error.ts';
import type { SuiteNotes, TestNotes } from './notes.ts';
import { useScratch } from './scratch.ts';
import type { Settings } from './settings.ts';
import { startWorkerRun, type WorkerRun } from './worker-run.ts';

/**
 * Declares a suite's tests to the Vitest worker that is collecting its file. `vitest` is passed in, since it
 * must be the copy that is running, which need not be the one beside this package.
 */
export async function registerSuite(vitest: typeof Vitest, path: string): Promise<void> {
  const settings = vitest.inject('sluice');
  const collector = vitest.TestRunner.getCurrentSuite();
  const notes: SuiteNotes = {};
  collector.file.meta.sluice = notes;
  const leaveScratch = useScratch(settings.scratch);
  const suite = await readOrReport(path, settings, notes).finally(leaveScratch);
  const cases = inShard(casesOn(suite, settings.connectors, settings.target), settings);
  if (cases.length === 0) collector.file.mode = 'skip';

  const coverage = settings.coverage && (await import('../coverage/record.ts')).recordCoverage(suite);
  let run: WorkerRun | undefined;
  const tasks = cases.map((testCase) => {
    const task = collector.task(testCase.title, {
      timeout: 0, // the run keeps each test's time
      retry: 0,
      async handler(context) {
        run ??= startWorkerRun(suite, selected(), settings);
        const result = await run.take(testCase);
        if (coverage && testCase.target === undefined) coverage.add(result);
        const details = settings.details ? { details: detailsOf(result) } : {};
        task.meta.sluice = { ...details, differences: differencesMet(result) };
        if (result.skipped !== undefined) context.skip(result.skipped);
        if (settings.explain || hasFailed(result)) report(result, settings, task.meta.sluice);
        // Vitest can be set to fail a test that makes no assertion.
        vitest.expect.setState({ assertionCalls: 1 });
      },
    });
    task.location = { line: testCase.place.line, column: testCase.place.column ?? 1 };
    return task;
  });
  const selected = () => cases.filter((_, index) => tasks[index]?.mode === 'run');
  vitest.afterAll(() => run?.end(notes), 0);
  // Hooks run last first, so this one is still within the run's temporary folder.
  if (coverage) vitest.afterAll(async () => void (notes.coverage = await coverage.finish()), 0);
}

async function readOrReport(path: string, { only, timeout }: Settings, notes: SuiteNotes): Promise<Suite> {
  try {
    return await readSuite(path, { only, timeout, onParsed: (file) => (notes.inputs = inputsOf(file)) });
  } catch (error) {
    if (!(error instanceof InvalidSuite)) throw error;
    notes.problems = error.problems;
    const lines = error.problems.map(({ message, place }) => `${showPlace(place)}: ${message}`);
    throw locatedError('InvalidSuite', lines.join('\n'), error.place ?? { path, line: 1 });
  }
}

/** A test stays with its engines, which an update has to compare. */
function inShard(cases: readonly TestCase[], { shard }: Settings): readonly TestCase[] {
  if (!shard) return cases;
  const names = [...new Set(cases.map(({ name }) => name))];
  const own = new Set(names.filter((_, index) => index % shard.count === shard.index - 1));
  return cases.filter(({ name }) => own.has(name));
}

/** Throws if the test failed. */
function report(result: CaseResult, settings: Settings, notes: TestNotes): void {
  if (settings.explain) notes.explanation = describeEvents(result);
  if (!hasFailed(result)) return;

  const { place, title } = result.testCase;
  const rerun = rerunCommand(settings.command, place.path, title);
  if (settings.terminal) {
    const failure = result.steps.map(failureOf).find(Boolean);
    notes.failure = describeFailure(result, settings.terminal);
    notes.rerun = rerun;
    if (failure?.reason === 'not_asked' || failure?.reason === 'difference')
      notes.cause = JSON.stringify([failure.notes[0], failure.place]);
  }
  const text = describeFailure(result, { color: false });
  throw locatedError('Failure', `${showPlace(place)}: ${title}\n\n${text}\n\nRerun: ${rerun}`, place);
}
