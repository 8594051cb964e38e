import { url as debuggerUrl } from 'node:inspector';
import { messageOf } from '../../src/base/index.ts';
import { SuiteRun, type RunSummary } from '../run/suite-run.ts';
import type { Suite, TestCase } from '../suite/suite.ts';
import { showPath, showPlace } from '../text/display.ts';
import { cleanUpOnInterruption } from './interruption.ts';
import { locatedError } from './located-error.ts';
import type { SuiteNotes } from './notes.ts';
import { useScratch } from './scratch.ts';
import type { Settings } from './settings.ts';

/** The selected cases of a suite, running in a worker ahead of the Vitest tests that report them one by one. */
export interface WorkerRun extends Pick<SuiteRun, 'take'> {
  /** Fills in the suite's notes. Throws if an update could not be written. */
  end(notes: SuiteNotes): Promise<void>;
}

export function startWorkerRun(suite: Suite, cases: readonly TestCase[], settings: Settings): WorkerRun {
  const leaveScratch = useScratch(settings.scratch);
  // A test that waits at a breakpoint must not time out.
  const timeout = debuggerUrl() === undefined ? settings.timeout : Infinity;
  const run = new SuiteRun(suite, cases, { ...settings, timeout });
  const stopGuarding = cleanUpOnInterruption(() => run.close());
  return {
    take: (testCase) => run.take(testCase),
    async end(notes) {
      try {
        noteSummary(suite, await run.close(), notes);
      } finally {
        stopGuarding();
        leaveScratch();
      }
    },
  };
}

function noteSummary(
  { path }: Suite,
  { warnings, kept, versions, update }: RunSummary,
  notes: SuiteNotes,
): void {
  Object.assign(notes, { warnings, kept, versions });
  if (!update) return;
  if ('error' in update) {
    const place = { path, line: 1 };
    const message = `not updated: ${messageOf(update.error).replaceAll(path, showPath(path))}`;
    notes.problems = [{ message, place }];
    throw locatedError('NotUpdated', `${showPlace(place)}: ${message}`, place);
  }
  notes.update = { written: update.written.length, refused: update.refused.length };
  const partial = update.written.find(({ unchecked }) => unchecked.length > 0);
  if (!partial) return;
  const message = `${partial.unchecked.join(' and ')} did not run, but must give the new results too`;
  notes.warnings = [...warnings, { message, place: partial.place }];
}
