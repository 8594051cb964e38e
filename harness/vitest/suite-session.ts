import { url as debuggerUrl } from 'node:inspector';
import { messageOf } from '../../src/index.ts';
import { showPath, showPlace } from '../text/display.ts';
import type { CaseResult } from '../run/results.ts';
import { SuiteRun } from '../run/suite-run.ts';
import { applyUpdate } from '../run/update.ts';
import type { Suite, TestCase } from '../suite/suite.ts';
import { cleanUpOnInterruption } from './interruption.ts';
import { locatedError } from './located-error.ts';
import type { SuiteNotes } from './notes.ts';
import { useScratch } from './scratch.ts';
import type { Settings } from './settings.ts';

/** The selected cases of a suite, running ahead of the Vitest tests that report them one by one. */
export interface Session {
  resultOf(testCase: TestCase): Promise<CaseResult>;
  /** Throws if an update could not be written. */
  end(): Promise<void>;
}

export function startSession(
  suite: Suite,
  cases: readonly TestCase[],
  settings: Settings,
  notes: SuiteNotes,
): Session {
  const leaveScratch = useScratch(settings.scratch);
  const run = new SuiteRun(suite, cases, {
    connectors: settings.connectors,
    clickhouse: settings.clickhouse,
    timeout: debuggerUrl() === undefined ? settings.timeout : Infinity,
    allSteps: settings.update,
    keepIn: settings.keepIn,
  });
  let stopped = false;
  function stop(): Promise<void> {
    stopped = true;
    return run.close();
  }
  const stopGuarding = cleanUpOnInterruption(stop);

  let unwritten: Error | undefined;
  /** Engines must agree before anything is written, so no test is judged until all have run. */
  async function updateAll(): Promise<Map<TestCase, CaseResult>> {
    let results = await Promise.all(cases.map((testCase) => run.take(testCase)));
    try {
      if (stopped) throw new Error('the run was stopped');
      const applied = await applyUpdate(suite, results, settings.accept);
      const unchecked = applied.written.filter((each) => each.unchecked.length > 0);
      notes.update = { written: applied.written.length, refused: applied.refused.length };
      notes.warnings = unchecked.slice(0, 1).map(({ place, unchecked: engines }) => ({
        message: `${engines.join(' and ')} did not run, but must give the new results too`,
        place,
      }));
      results = results.map((result) => applied.amend(result));
    } catch (error) {
      const place = { path: suite.path, line: 1 };
      const message = `not updated: ${messageOf(error).replaceAll(suite.path, showPath(suite.path))}`;
      notes.problems = [{ message, place }];
      unwritten = locatedError('NotUpdated', `${showPlace(place)}: ${message}`, place);
    }
    return new Map(results.map((result) => [result.testCase, result]));
  }
  const updated = settings.update ? updateAll() : undefined;

  return {
    resultOf: async (testCase) => (await updated)?.get(testCase) ?? run.take(testCase),
    async end() {
      try {
        await stop();
      } finally {
        notes.warnings = [...run.warnings, ...(notes.warnings ?? [])];
        notes.kept = run.kept;
        stopGuarding();
        leaveScratch();
      }
      if (unwritten) throw unwritten;
    },
  };
}
