import type { TestModule } from 'vitest/node';
import type { Place } from '../../../../src/base/index.ts';
import type { Warning } from '../../../suite/suite.ts';
import type { TestNotes } from '../../../vitest/notes.ts';

/** A suite's results, in the terms that every report needs. */
export interface SuiteReport {
  readonly path: string;
  /** The problems that failed the suite as a whole, such as invalid YAML. */
  readonly problems: readonly Warning[];
  readonly warnings: readonly Warning[];
  /** Tests that a filter left out are not listed. */
  readonly tests: readonly TestReport[];
  readonly milliseconds: number;
}

export interface TestReport extends TestNotes {
  readonly title: string;
  readonly place: Place;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** The whole failure as plain text, or the reason for skipping. */
  readonly message: string;
  readonly milliseconds: number;
}

export function suiteReport(module: TestModule): SuiteReport {
  const path = module.moduleId;
  const notes = module.meta().sluice;
  const tests = [...module.children.allTests()].flatMap((test): TestReport[] => {
    const result = test.result();
    if (result.state === 'pending' || (result.state === 'skipped' && result.note === undefined)) return [];
    const errors = (result.errors ?? []).map((error) => error.stack ?? error.message);
    return [
      {
        ...test.meta().sluice,
        title: test.name,
        place: { path, line: 1, ...test.location },
        status: result.state,
        message: (result.state === 'skipped' && result.note) || errors.join('\n'),
        milliseconds: test.diagnostic()?.duration ?? 0,
      },
    ];
  });
  const { duration, collectDuration } = module.diagnostic();
  return {
    path,
    problems:
      notes?.problems ??
      module.errors().map((error) => ({ message: errorText(error), place: { path, line: 1 } })),
    warnings: notes?.warnings ?? [],
    tests,
    milliseconds: duration + collectDuration,
  };
}

export function countWithStatus(tests: readonly TestReport[], status: TestReport['status']): number {
  return tests.filter((test) => test.status === status).length;
}

/** Anything that gets here unexplained is a bug or a failed clean-up, so its stack is worth having. */
function errorText(error: { name?: string; message: string; stack?: string }): string {
  return error.name === 'SluiceError' ? error.message : (error.stack ?? error.message);
}
