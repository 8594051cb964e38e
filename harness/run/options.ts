import type { Acceptance } from '../golden/index.ts';
import type { TestCase } from '../suite/suite.ts';
import { defaultTimeout } from '../suite/timeout.ts';
import type { TargetOptions } from '../targets/target.ts';

export interface RunOptions extends TargetOptions {
  /** Milliseconds for each test, in place of the suite's own limits. `Infinity` is no limit. */
  readonly timeout?: number | undefined;
  /** Go on past a step whose result is wrong. */
  readonly allSteps?: boolean | undefined;
  /** Fail a test on any report of a difference from Rill that it does not accept. */
  readonly strict?: boolean | undefined;
  /** Write the results that differ into the suite's file. */
  readonly update?: boolean | undefined;
  /** What an update may write although it is suspect. */
  readonly accept?: readonly Acceptance[] | undefined;
  readonly signal?: AbortSignal | undefined;
}

export function timeoutOf(testCase: TestCase, { timeout }: Pick<RunOptions, 'timeout'>): number {
  return timeout ?? testCase.timeout ?? defaultTimeout;
}

/** This many cases run at a time, which keeps the engines busy while JavaScript plans and compares. */
export const concurrency = 8;
