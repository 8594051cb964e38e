import type { Place } from '../../../src/base/index.ts';
import type { SuiteCoverage } from '../../coverage/record.ts';
import type { CaseDetails } from '../../run/details.ts';
import type { SuiteNotes } from '../../run/notes.ts';
import type { Warning } from '../../suite/suite.ts';

/** A suite's results, in the terms that every report needs. It is plain data, since it may come from a worker. */
export interface SuiteReport extends Readonly<SuiteNotes> {
  readonly path: string;
  readonly problems: readonly Warning[];
  readonly warnings: readonly Warning[];
  readonly tests: readonly TestReport[];
  /** The tests that `-t` left out, as far as they were read. */
  readonly unselected: readonly Pick<TestReport, 'title' | 'place'>[];
  readonly coverage?: SuiteCoverage | undefined;
  readonly startTime: number;
  readonly milliseconds: number;
  /** How the worker that ran it died, if it did. */
  readonly crash?: string;
  /** An engine is still at work for it, so the process that ran it should run nothing more. */
  readonly isStuck?: boolean;
}

export interface TestReport {
  readonly title: string;
  readonly place: Place;
  readonly status: 'passed' | 'failed' | 'skipped';
  /** The whole failure as plain text, or the reason for skipping. */
  readonly message: string;
  readonly milliseconds: number;
  /** The failure for the terminal, less its title and place. */
  readonly failure?: string | undefined;
  /** The same for every test that one broken model or engine fails. */
  readonly cause?: string | undefined;
  readonly rerun?: string;
  readonly explanation?: string;
  readonly details?: CaseDetails;
  readonly differences?: readonly string[];
}

export function emptyReport(path: string): SuiteReport {
  return {
    path,
    problems: [],
    warnings: [],
    tests: [],
    unselected: [],
    startTime: Date.now(),
    milliseconds: 0,
  };
}

export function countWithStatus(tests: readonly TestReport[], status: TestReport['status']): number {
  return tests.filter((test) => test.status === status).length;
}

export function hasSuiteFailed({ problems, tests, crash }: SuiteReport): boolean {
  return crash !== undefined || problems.length > 0 || countWithStatus(tests, 'failed') > 0;
}
