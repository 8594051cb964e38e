import { SluiceError } from '../../../src/index.ts';
import { Instances, type Instance } from '../../run/instances.ts';
import { overlap, type RunOptions } from '../../run/options.ts';
import type { CaseResult } from '../../run/results.ts';
import { runCase } from '../../run/run-case.ts';
import { runCases } from '../../run/run-cases.ts';
import type { ProjectFile, Suite, TestCase } from '../../suite/suite.ts';
import type { Mutant } from '../mutants.ts';

export type BenchOptions = Pick<RunOptions, 'connectors' | 'clickhouse' | 'signal'> & {
  readonly timeout: number;
};

type Steps = CaseResult['steps'];

/** A project that stays built while one mutant after another takes its place. It opens on demand, and must be closed. */
export class Bench {
  readonly suite: Suite;
  /** It stands for the tests that start from its setup. */
  readonly sample: TestCase;
  readonly #options: BenchOptions;
  #open: { instances: Instances; ready: Promise<Instance>; holds: Mutant | undefined } | undefined;
  /** The models that have been refreshed since they were built. */
  #refreshed: string[] = [];

  constructor(suite: Suite, testCase: TestCase, options: BenchOptions) {
    this.suite = suite;
    this.sample = { ...testCase, stepped: false };
    this.#options = options;
  }

  /** Runs tests side by side, on the mutant or on the project as it is. */
  async run(mutant: Mutant | undefined, cases: readonly TestCase[]): Promise<Steps[]> {
    const results = await Promise.all(cases.map((testCase) => this.#runOne(mutant, testCase)));
    this.#options.signal?.throwIfAborted();
    // A build that hangs, or that goes on beside a failed one, must not leave its table to the next mutant.
    if (results.flat().some(({ verdict }) => !verdict.ok && verdict.reason === 'not_asked'))
      await this.close();
    return results;
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.ready.catch(() => {});
    await open?.instances.close();
  }

  async #runOne(mutant: Mutant | undefined, testCase: TestCase): Promise<Steps> {
    const { signal, timeout } = this.#options;
    signal?.throwIfAborted();
    if (testCase.stepped) {
      const { results } = await runCases(this.suite, [testCase], { ...this.#options, files: mutant?.files });
      return results.flatMap(({ steps }) => steps);
    }
    const controller = new AbortController();
    const stop = () => controller.abort(new SluiceError('aborted', `timed out after ${timeout / 1000} s`));
    const timer = setTimeout(stop, timeout);
    signal?.addEventListener('abort', stop);
    try {
      const instance = this.#load(mutant);
      this.#refreshed.push(...testCase.steps.flatMap(({ refresh = [] }) => refresh));
      return (await runCase(testCase, { instance, signal: controller.signal, allSteps: true })).steps;
    } finally {
      clearTimeout(timer);
      signal?.removeEventListener('abort', stop);
    }
  }

  #load(mutant: Mutant | undefined): Promise<Instance> {
    if (!this.#open) {
      const instances = new Instances(this.suite, this.#options);
      // Tests here do not queue behind others for long, so the engine's own limit can follow soon after theirs.
      instances.reserve(this.sample, this.#options.timeout / overlap);
      this.#open = { instances, ready: instances.acquire(this.sample), holds: undefined };
    }
    const open = this.#open;
    const before = open.holds;
    if (before === mutant && this.#refreshed.length === 0) return open.ready;

    const rebuild = [...(before?.models ?? []), ...(mutant?.models ?? []), ...this.#refreshed.splice(0)];
    const files = new Map<string, ProjectFile | null>();
    for (const path of Object.keys(before?.files ?? {}))
      files.set(path, this.sample.setup.files.get(path) ?? null);
    for (const [path, text] of Object.entries(mutant?.files ?? {}))
      files.set(path, { text, placeAt: (line) => ({ path, line }) });
    open.holds = mutant;
    return (open.ready = open.ready.then(async (instance) => {
      await instance.folder.write(files);
      await instance.runtime.reload({ rebuild });
      return instance;
    }));
  }
}

/** Few enough for memory, and enough that embedded ClickHouse is not stopped and started between suites. */
const openAtOnce = 4;

/** Keeps the benches that were used last open. */
export class OpenBenches {
  readonly #benches = new Set<Bench>();

  async use(bench: Bench): Promise<Bench> {
    this.#benches.delete(bench);
    this.#benches.add(bench);
    for (const oldest of [...this.#benches].slice(0, -openAtOnce)) {
      this.#benches.delete(oldest);
      await oldest.close();
    }
    return bench;
  }

  async close(): Promise<void> {
    const closed = await Promise.allSettled([...this.#benches].map((bench) => bench.close()));
    for (const each of closed) if (each.status === 'rejected') throw each.reason;
  }
}
