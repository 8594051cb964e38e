import { SluiceError } from '../../src/index.ts';
import { provideClickHouse } from '../targets/servers/clickhouse.ts';
import type { Suite, TestCase, Warning } from '../suite/suite.ts';
import { Instances, type Instance } from './instances.ts';
import { defaultTimeout, overlap, type RunOptions } from './options.ts';
import { relocatePlace } from '../targets/relocate.ts';
import type { CaseResult } from './results.ts';
import { runCase } from './run-case.ts';

/** Cases of one suite, running in their order and several at a time. It must be closed. */
export class SuiteRun {
  readonly #options: RunOptions;
  readonly #instances: Instances;
  readonly #results = new Map<TestCase, Promise<CaseResult>>();
  readonly #running = new Map<TestCase, { controller: AbortController; timer: NodeJS.Timeout | undefined }>();
  readonly #warnings = new Map<string, Warning>();
  readonly #seen = new WeakSet<Instance>();
  #stopped = false;
  #closed: Promise<void> | undefined;

  constructor(suite: Suite, cases: readonly TestCase[], options: RunOptions = {}) {
    this.#options = options;
    this.#instances = new Instances(suite, options);
    for (const warning of suite.warnings) this.#warn(warning);

    const queue = cases.map((testCase) => {
      this.#instances.reserve(testCase, this.#timeoutOf(testCase));
      let settle: (result: Promise<CaseResult>) => void;
      this.#results.set(testCase, new Promise((resolve) => (settle = resolve)));
      return async () => {
        const result = this.#run(testCase);
        settle(result);
        await result.catch(() => {}); // whoever takes the result hears of it
      };
    });
    this.#stopped = options.signal?.aborted ?? false;
    options.signal?.addEventListener('abort', this.#stop);
    const pending = queue.values();
    const work = async () => {
      for (const run of pending) await run();
    };
    for (let lane = 0; lane < overlap; lane++) void work();
  }

  /** Hands a result over, once, so that a long run does not hold every answer. */
  take(testCase: TestCase): Promise<CaseResult> {
    const result = this.#results.get(testCase);
    this.#results.delete(testCase);
    return result ?? Promise.reject(new Error(`"${testCase.title}" is not waiting in this run`));
  }

  /** From the suite, the project and the answers so far, each once. */
  get warnings(): Warning[] {
    return [...this.#warnings.values()];
  }

  get kept(): readonly string[] {
    return this.#instances.kept;
  }

  /** Stops what still runs, and removes the folders and databases. */
  close(): Promise<void> {
    this.#stop();
    this.#options.signal?.removeEventListener('abort', this.#stop);
    return (this.#closed ??= this.#instances.close());
  }

  readonly #stop = (): void => {
    this.#stopped = true;
    for (const { controller } of this.#running.values())
      controller.abort(new SluiceError('aborted', 'the run was stopped'));
  };

  async #run(testCase: TestCase): Promise<CaseResult> {
    // A container's start is no part of the test's time. If it fails, the first statement says so.
    if (testCase.engine === 'clickhouse' && testCase.skip === undefined) {
      await provideClickHouse(this.#options.clickhouse).catch(() => {});
    }
    const skipped = testCase.skip ?? (this.#stopped ? 'the run was stopped' : undefined);
    const started = performance.now();
    const result = skipped === undefined ? await this.#runTimed(testCase) : { steps: [], skipped };
    this.#instances.release(testCase);
    for (const { events, step } of result.steps) {
      for (const event of events) {
        if (event.type === 'warning')
          this.#warn({ message: event.message, place: event.place ?? step.place });
      }
    }
    return { ...result, testCase, milliseconds: performance.now() - started };
  }

  async #runTimed(testCase: TestCase): Promise<Pick<CaseResult, 'steps' | 'skipped'>> {
    const controller = new AbortController();
    const timeout = this.#timeoutOf(testCase);
    const expire = () => {
      controller.abort(timedOut(testCase, timeout));
      // The others on its engine may only have been waiting behind it, so their time starts again.
      for (const [other, { timer }] of this.#running)
        if (other !== testCase && other.engine === testCase.engine) timer?.refresh();
    };
    const timer = Number.isFinite(timeout) ? setTimeout(expire, timeout) : undefined;
    this.#running.set(testCase, { controller, timer });
    try {
      return await runCase(testCase, {
        instance: this.#instances.acquire(testCase).then((instance) => this.#noted(instance, testCase)),
        signal: controller.signal,
        allSteps: this.#options.allSteps ?? false,
      });
    } finally {
      clearTimeout(timer);
      this.#running.delete(testCase);
    }
  }

  #timeoutOf(testCase: TestCase): number {
    return this.#options.timeout ?? testCase.timeout ?? defaultTimeout;
  }

  #noted(instance: Instance, testCase: TestCase): Instance {
    if (this.#seen.has(instance)) return instance;
    this.#seen.add(instance);
    for (const { message, place } of instance.runtime.definition.warnings) {
      this.#warn({ message, place: relocatePlace(place, instance.folder) ?? testCase.place });
    }
    return instance;
  }

  #warn(warning: Warning): void {
    this.#warnings.set(`${warning.place.path}:${warning.place.line}:${warning.message}`, warning);
  }
}

function timedOut({ place }: TestCase, timeout: number): SluiceError {
  const message = `timed out after ${timeout / 1000} s; if it needs longer, give it a "timeout" or pass --timeout`;
  return new SluiceError('aborted', message, { place });
}
