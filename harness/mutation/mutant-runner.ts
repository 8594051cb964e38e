import { CaseRunner } from '../run/case-runner.ts';
import { concurrency, type RunOptions } from '../run/options.ts';
import type { CaseResult } from '../run/results.ts';
import { SessionPool } from '../run/session-pool.ts';
import { SuiteRun } from '../run/suite-run.ts';
import type { ProjectFile, Suite, TestCase } from '../suite/suite.ts';
import { builtinTarget } from '../targets/builtin/target.ts';
import type { ProjectSession } from '../targets/target.ts';
import type { Mutant } from './make-mutants.ts';

/** Runs tests on one mutant after another, in a session that opens on demand and stays open. It must be closed. */
export class MutantRunner {
  readonly #suite: Suite;
  readonly #sample: TestCase;
  readonly #options: RunOptions & { readonly timeout: number };
  #open: { sessions: SessionPool; ready: Promise<ProjectSession>; mutant?: Mutant | undefined } | undefined;
  /** The models that tests have refreshed, which must be rebuilt before the next test. */
  #refreshed: string[] = [];

  /** `sample` gives the setup and the engine, which every test that is run here must share. */
  constructor(suite: Suite, sample: TestCase, options: RunOptions & { readonly timeout: number }) {
    this.#suite = suite;
    // Like a test with steps, the runner changes its project, and so needs a copy of its own.
    this.#sample = { ...sample, stepped: true };
    this.#options = options;
  }

  /** Runs tests side by side. Without a mutant, they run on the unchanged project. */
  async run(mutant: Mutant | undefined, cases: readonly TestCase[]): Promise<CaseResult[]> {
    this.#options.signal?.throwIfAborted();
    const results = await Promise.all(
      cases.map((each) => (each.stepped ? this.#runApart(mutant, each) : this.#runShared(mutant, each))),
    );
    this.#options.signal?.throwIfAborted();
    // A build that hangs, or that goes on beside a failed one, must not leave its table to the next mutant.
    const steps = results.flatMap((result) => result.steps);
    if (steps.some(({ verdict }) => !verdict.ok && verdict.reason === 'not_asked')) await this.close();
    return results;
  }

  async close(): Promise<void> {
    const open = this.#open;
    this.#open = undefined;
    await open?.ready.catch(() => {});
    await open?.sessions.close();
  }

  /** A test with steps may change its project, so it opens a session of its own on the mutant's files. */
  #runApart(mutant: Mutant | undefined, original: TestCase): Promise<CaseResult> {
    const files = new Map([...original.setup.files, ...filesOf(mutant)]);
    const testCase = { ...original, setup: { ...original.setup, files } };
    const run = new SuiteRun(this.#suite, [testCase], this.#options);
    return run.take(testCase).finally(() => run.close());
  }

  /** Each test gets its own `CaseRunner`, so that the tests of a mutant that hangs all time out together. */
  #runShared(mutant: Mutant | undefined, testCase: TestCase): Promise<CaseResult> {
    const session = this.#sessionWith(mutant);
    this.#refreshed.push(...testCase.steps.flatMap(({ refresh = [] }) => refresh));
    const runner = new CaseRunner({ ...this.#options, allSteps: true });
    return runner.run(testCase, () => session).finally(runner.stop);
  }

  /** Undoes the last mutant and applies this one. Only the models that either of them changes are rebuilt. */
  #sessionWith(mutant: Mutant | undefined): Promise<ProjectSession> {
    if (!this.#open) {
      // The pool lets a statement wait behind many cases. Here none waits long, so a hang is stopped sooner.
      const options = { timeout: this.#options.timeout / concurrency };
      const sessions = new SessionPool(builtinTarget(this.#options), this.#suite, [this.#sample], options);
      this.#open = { sessions, ready: sessions.acquire(this.#sample) };
    }
    const open = this.#open;
    const last = open.mutant;
    if (last === mutant && this.#refreshed.length === 0) return open.ready;

    const rebuild = [...(last?.models ?? []), ...(mutant?.models ?? []), ...this.#refreshed.splice(0)];
    const originals = filesOf(last).map(
      ([path]) => [path, this.#sample.setup.files.get(path) ?? null] as const,
    );
    const files = new Map([...originals, ...filesOf(mutant)]);
    open.mutant = mutant;
    open.ready = open.ready.then((session) => session.apply({ files, rebuild }).then(() => session));
    return open.ready;
  }
}

function filesOf(mutant: Mutant | undefined): [string, ProjectFile][] {
  const texts = Object.entries(mutant?.files ?? {});
  return texts.map(([path, text]) => [path, { text, placeAt: (line) => ({ path, line }) }]);
}

/** This is few enough for memory, and enough that embedded ClickHouse is not restarted between suites. */
const openAtOnce = 4;

/** Keeps the most recently used runners open, and closes the others. */
export class RunnerPool {
  readonly #runners = new Set<MutantRunner>();

  async use(runner: MutantRunner): Promise<MutantRunner> {
    this.#runners.delete(runner);
    this.#runners.add(runner);
    for (const oldest of [...this.#runners].slice(0, -openAtOnce)) {
      this.#runners.delete(oldest);
      await oldest.close();
    }
    return runner;
  }

  async close(): Promise<void> {
    const closed = await Promise.allSettled([...this.#runners].map((runner) => runner.close()));
    for (const each of closed) if (each.status === 'rejected') throw each.reason;
  }
}
