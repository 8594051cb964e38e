import { fork, type ChildProcess } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { onAbort } from '../../../../src/base/async/abort.ts';
import type { TestSettings } from '../settings.ts';
import { emptyReport, type SuiteReport } from '../suite-report.ts';
import type { WorkerRequest } from './worker.ts';

// In the bundle this code lies in harness/chunks/, and the worker where its source does.
const workerPath = import.meta.url.endsWith('.ts') ? 'worker.ts' : '../cli/test/running/worker.js';

/** Workers allocate fast as they start, and V8 would otherwise grow its young generation in slow steps. */
const youngGeneration = '--min-semi-space-size=32';

/** The command's variables, from before it changed its temporary folder. */
const env = { ...process.env };

/** A worker that is told to stop has this many milliseconds to drop its databases. */
const cleanUpTime = 15_000;

/** A child process that runs one suite at a time. A thread would not do, since embedded ClickHouse crashes in one. */
export class WorkerProcess {
  readonly #child: ChildProcess;
  /** Resolves once it has ended, with the signal or the exit code. */
  readonly #ended: Promise<string>;
  #isAlive = true;

  constructor() {
    this.#child = fork(fileURLToPath(new URL(workerPath, import.meta.url)), {
      env,
      execArgv: [...process.execArgv, youngGeneration],
      serialization: 'advanced',
      // The standard output may be a report's alone.
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    this.#ended = new Promise<string>((resolve) => {
      this.#child.on('error', ({ message }) => resolve(message));
      this.#child.once('exit', (code, signal) => resolve(signal ?? `exit code ${code}`));
    }).finally(() => (this.#isAlive = false));
  }

  get isAlive(): boolean {
    return this.#isAlive;
  }

  /** If `signal` aborts, the worker cleans up and ends, and the report is one of a crash. */
  async run(path: string, settings: TestSettings, signal: AbortSignal): Promise<SuiteReport> {
    const stopListening = onAbort(signal, () => {
      this.#child.kill('SIGTERM');
      setTimeout(() => void this.kill(), cleanUpTime).unref();
    });
    const reported = new Promise<SuiteReport>((resolve) => this.#child.once('message', resolve));
    // If the message cannot be sent, the worker has died, which `#ended` tells.
    this.#child.send({ path, settings } satisfies WorkerRequest, () => {});
    const crashed = this.#ended.then((crash): SuiteReport => ({ ...emptyReport(path), crash }));
    const report = await Promise.race([reported, crashed]).finally(stopListening);
    if (report.isStuck || signal.aborted) await this.kill();
    return report;
  }

  async kill(): Promise<void> {
    this.#child.kill('SIGKILL');
    await this.#ended;
  }
}
