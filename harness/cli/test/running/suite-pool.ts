import { availableParallelism } from 'node:os';
import type { TestSettings } from '../settings.ts';
import type { SuiteReport } from '../suite-report.ts';
import { WorkerProcess } from './worker-process.ts';

/** A worker takes some tenths of a second to start, so only a run that outlasts this many milliseconds gets any. */
const workerDelay = 1000;

/** Runs suites: first in this process, and in a worker for each further core once the run proves to be long. */
export class SuitePool {
  readonly #workers = new Set<WorkerProcess>();
  readonly #idle: WorkerProcess[] = [];
  readonly #isolated: boolean;
  #isBusyHere = false;

  /** An `isolated` pool runs nothing in this process, which therefore outlives a crash or a stuck engine. */
  constructor({ isolated }: { isolated: boolean }) {
    this.#isolated = isolated;
  }

  /** Whether an engine may be at work in this process. */
  get isBusyHere(): boolean {
    return this.#isBusyHere;
  }

  /** Gives the reports in the order of `paths`, and each to `onReport` as it ends. Calls must not overlap. */
  async run(
    paths: readonly string[],
    settings: TestSettings,
    signal: AbortSignal,
    onReport: (report: SuiteReport) => void,
  ): Promise<SuiteReport[]> {
    const waiting = [...paths.entries()];
    const reports: SuiteReport[] = [];
    const takeSuites = async (mayRunHere: boolean) => {
      for (let next = waiting.shift(); next && !signal.aborted; next = waiting.shift()) {
        const [index, path] = next;
        const report = await (mayRunHere && !this.#isBusyHere
          ? this.#runHere(path, settings, signal)
          : this.#runInWorker(path, settings, signal));
        reports[index] = report;
        if (!signal.aborted) onReport(report);
      }
    };

    const others: Promise<void>[] = [];
    const addLanes = (lanes: number) => {
      while (others.length < lanes - 1) others.push(takeSuites(false));
    };
    const timer = setTimeout(addLanes, workerDelay, availableParallelism());
    const first = takeSuites(!this.#isolated);
    // Workers that an earlier run started cost nothing to use.
    addLanes(this.#idle.length + 1);
    await first.finally(() => clearTimeout(timer));
    await Promise.all(others);
    return reports;
  }

  /** Kills the workers. They hold nothing between suites. */
  async close(): Promise<void> {
    await Promise.all([...this.#workers].map((worker) => worker.kill()));
  }

  async #runHere(path: string, settings: TestSettings, signal: AbortSignal): Promise<SuiteReport> {
    const { reportSuite } = await import('./report-suite.ts');
    this.#isBusyHere = true;
    const report = await reportSuite(path, settings, signal);
    this.#isBusyHere = report.isStuck ?? false;
    return report;
  }

  async #runInWorker(path: string, settings: TestSettings, signal: AbortSignal): Promise<SuiteReport> {
    const idle = this.#idle.pop();
    const worker = idle?.isAlive ? idle : new WorkerProcess();
    this.#workers.add(worker);
    const report = await worker.run(path, settings, signal);
    if (worker.isAlive) this.#idle.push(worker);
    else this.#workers.delete(worker);
    return report;
  }
}
