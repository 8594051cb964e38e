import { url as debuggerUrl } from 'node:inspector';
import type * as Vitest from 'vitest';
import { cleanUpOnInterruption } from '../process/interruption.ts';
import { useScratch } from '../process/run-folder.ts';
import type { SettledChoices } from '../run/choices.ts';
import { failureText } from '../run/describe.ts';
import { differencesMet } from '../run/differences.ts';
import { notesOf, problemsText, type SuiteNotes } from '../run/notes.ts';
import { hasFailed } from '../run/results.ts';
import { casesOn, SuiteRun } from '../run/suite-run.ts';
import { inputsOf } from '../suite/inputs.ts';
import { InvalidSuite } from '../suite/problems.ts';
import { readSuite } from '../suite/read-suite.ts';
import type { Suite, TestCase } from '../suite/suite.ts';
import { rerunCommand } from '../text/display.ts';
import { locatedError } from './located-error.ts';

/** What the plugin tells Vitest's workers. Plain data. */
interface PluginSettings extends SettledChoices {
  readonly update: boolean;
  /** The workers' temporary folder, which the main process removes however they end. */
  readonly scratch: string;
}

declare module 'vitest' {
  interface ProvidedContext {
    sluice: PluginSettings;
  }
  interface TaskMeta {
    sluice?: SuiteNotes & { differences?: readonly string[] };
  }
}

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
  const suite = await readOrReport(path, notes).finally(leaveScratch);
  const cases = casesOn(suite, settings.connectors, settings.target);
  if (cases.length === 0) collector.file.mode = 'skip';

  let run: WorkerRun | undefined;
  const tasks = cases.map((testCase) => {
    const { title, place } = testCase;
    const task = collector.task(title, {
      timeout: 0, // the run keeps each test's time
      retry: 0,
      async handler(context) {
        run ??= startWorkerRun(suite, selected(), settings);
        const result = await run.take(testCase);
        task.meta.sluice = { differences: differencesMet(result) };
        if (result.skipped !== undefined) context.skip(result.skipped);
        if (hasFailed(result)) {
          const rerun = rerunCommand(['npx', 'vitest', 'run'], place.path, title);
          throw locatedError('Failure', failureText(result, rerun), place);
        }
        // Vitest can be set to fail a test that makes no assertion.
        vitest.expect.setState({ assertionCalls: 1 });
      },
    });
    task.location = { line: place.line, column: place.column ?? 1 };
    return task;
  });
  const selected = () => cases.filter((_, index) => tasks[index]?.mode === 'run');
  vitest.afterAll(() => run?.end(notes), 0);
}

async function readOrReport(path: string, notes: SuiteNotes): Promise<Suite> {
  try {
    return await readSuite(path, { onParsed: (file) => (notes.inputs = inputsOf(file)) });
  } catch (error) {
    if (!(error instanceof InvalidSuite)) throw error;
    notes.problems = error.problems;
    throw locatedError('InvalidSuite', problemsText(error.problems), error.place ?? { path, line: 1 });
  }
}

/** The selected cases of a suite, running ahead of the Vitest tests that report them one by one. */
interface WorkerRun extends Pick<SuiteRun, 'take'> {
  /** Fills in the suite's notes. Throws if an update could not be written. */
  end(notes: SuiteNotes): Promise<void>;
}

function startWorkerRun(suite: Suite, cases: readonly TestCase[], settings: PluginSettings): WorkerRun {
  const leaveScratch = useScratch(settings.scratch);
  // A test that waits at a breakpoint must not time out.
  const timeout = debuggerUrl() === undefined ? undefined : Infinity;
  const run = new SuiteRun(suite, cases, { ...settings, timeout });
  const stopGuarding = cleanUpOnInterruption(() => run.close());
  return {
    take: (testCase) => run.take(testCase),
    async end(notes) {
      try {
        Object.assign(notes, notesOf(suite.path, await run.close()));
      } finally {
        stopGuarding();
        leaveScratch();
      }
      if (notes.problems)
        throw locatedError('NotUpdated', problemsText(notes.problems), { path: suite.path, line: 1 });
    },
  };
}
