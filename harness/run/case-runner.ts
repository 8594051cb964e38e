import { SluiceError } from '../../src/base/index.ts';
import type { TestCase } from '../suite/suite.ts';
import type { ProjectSession } from '../targets/target.ts';
import { timeoutOf, type RunOptions } from './options.ts';
import type { CaseResult } from './results.ts';
import { runSteps } from './run-steps.ts';

const stoppedReason = 'the run was stopped';

/** Runs cases, each within its time limit. Calls may overlap. Call `stop` when done with it. */
export class CaseRunner {
  readonly #options: RunOptions;
  readonly #running = new Set<{ testCase: TestCase; controller: AbortController; timer?: NodeJS.Timeout }>();
  #stopped: boolean;

  constructor(options: Pick<RunOptions, 'timeout' | 'allSteps' | 'signal'>) {
    this.#options = options;
    this.#stopped = options.signal?.aborted ?? false;
    options.signal?.addEventListener('abort', this.stop);
  }

  /** `open` gives the session to run the case on. The wait for it is part of the case's time. */
  async run(testCase: TestCase, open: () => Promise<ProjectSession>): Promise<CaseResult> {
    const skipped = testCase.skip ?? (this.#stopped ? stoppedReason : undefined);
    if (skipped !== undefined) return { testCase, skipped, steps: [], milliseconds: 0 };

    const started = performance.now();
    const controller = new AbortController();
    const timeout = timeoutOf(testCase, this.#options);
    const expire = () => {
      this.#running.delete(running);
      controller.abort(timedOut(testCase, timeout));
      // The others on its engine may only have been waiting behind it, so their time starts again.
      for (const other of this.#running)
        if (other.testCase.engine === testCase.engine) other.timer?.refresh();
    };
    const running = {
      testCase,
      controller,
      timer: Number.isFinite(timeout) ? setTimeout(expire, timeout) : undefined,
    };
    this.#running.add(running);
    try {
      const { allSteps = false } = this.#options;
      const result = await runSteps({ testCase, session: open(), signal: controller.signal, allSteps });
      return { ...result, testCase, milliseconds: performance.now() - started };
    } finally {
      clearTimeout(running.timer);
      this.#running.delete(running);
    }
  }

  get stopped(): boolean {
    return this.#stopped;
  }

  /** Fails the cases that are running, and skips any that come later. */
  readonly stop = (): void => {
    this.#stopped = true;
    this.#options.signal?.removeEventListener('abort', this.stop);
    for (const { controller } of this.#running) controller.abort(new SluiceError('aborted', stoppedReason));
  };
}

function timedOut({ place }: TestCase, timeout: number): SluiceError {
  const message = `timed out after ${timeout / 1000} s; if it needs longer, give it a "timeout" or pass --timeout`;
  return new SluiceError('aborted', message, { place });
}
