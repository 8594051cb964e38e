import pLimit from 'p-limit';
import { groupBy, type Place, type WarningEvent } from '../../src/base/index.ts';
import type { Suite, TestCase, Warning } from '../suite/suite.ts';
import type { TargetName } from '../suite/target-names.ts';
import { builtinTarget } from '../targets/builtin/target.ts';
import type { ProjectSession, Target } from '../targets/target.ts';
import { CaseRunner } from './case-runner.ts';
import { allows, failingOnDifferences } from './differences.ts';
import { comparingTargets } from './disagreement.ts';
import { withExtendAdvice } from './extend-advice.ts';
import { concurrency, type RunOptions } from './options.ts';
import type { CaseResult } from './results.ts';
import { SessionPool } from './session-pool.ts';
import { applyUpdate, type AppliedUpdate } from './update.ts';

/** What is known of a suite's run once it has ended. */
export interface RunSummary {
  /** From the suite, the project and the answers, each once. */
  readonly warnings: readonly Warning[];
  /** The folders and databases that `keepIn` left behind. */
  readonly kept: readonly string[];
  /** The programs that answered, other than Sluice itself, such as `Rill 0.78.1`. */
  readonly versions: readonly string[];
  /** A statement could not be stopped. It holds a thread, for which `process.exit` would wait. */
  readonly isStuck: boolean;
  /** What an update wrote, or why it could write nothing. */
  readonly update: AppliedUpdate | { readonly error: unknown } | undefined;
}

export { casesOn } from './cases.ts';

/** The Rill target is loaded only by a run that uses it. */
const openTarget: Readonly<Record<TargetName, (options: RunOptions) => Promise<Target>>> = {
  builtin: async (options) => builtinTarget(options),
  rill: async (options) => (await import('../targets/rill/target.ts')).rillTarget(options),
};

const uncheckedWarnings = {
  table: 'Rill does not tell which table served a query, so "table" is not checked on Rill',
  cross_check:
    'Rill cannot be kept from using a rollup, so on Rill a rollup is not compared with its base table',
};

/** Cases of one suite, running in their order and several at a time. It must be closed. */
export class SuiteRun {
  readonly #suite: Suite;
  readonly #runner: CaseRunner;
  readonly #pools = new Map<TestCase['target'], Promise<SessionPool>>();
  readonly #versions = new Set<string>();
  readonly #results: Map<TestCase, Promise<CaseResult>>;
  readonly #update: Promise<RunSummary['update']> | undefined;
  readonly #warnings = new Map<string, Warning>();
  readonly #strict: boolean;
  #closed: Promise<RunSummary> | undefined;

  constructor(suite: Suite, cases: readonly TestCase[], options: RunOptions = {}) {
    this.#suite = suite;
    this.#strict = options.strict ?? false;
    // An update needs every step's result, also after a wrong one.
    this.#runner = new CaseRunner({ ...options, allSteps: options.allSteps ?? options.update });
    for (const [name, own] of groupBy(cases, ({ target }) => target)) {
      const opening = openTarget[name ?? 'builtin'](options);
      this.#pools.set(
        name,
        opening.then((target) => new SessionPool(target, suite, own, options)),
      );
    }
    for (const warning of suite.warnings) this.#warn(warning);

    const limit = pLimit(concurrency);
    const results = new Map(cases.map((testCase) => [testCase, limit(() => this.#run(testCase))]));
    this.#results = this.#pools.size > 1 ? comparingTargets(results) : results;
    // Whoever takes a result hears of its failure, which must not be an unhandled rejection until then.
    for (const result of this.#results.values()) result.catch(() => {});
    if (options.update) this.#update = this.#write(suite, options).catch((error: unknown) => ({ error }));
  }

  /** Hands a result over, once, so that a long run does not hold every answer. */
  async take(testCase: TestCase): Promise<CaseResult> {
    const result = this.#results.get(testCase);
    if (!result) throw new Error(`"${testCase.title}" is not waiting in this run`);
    this.#results.delete(testCase);
    const update = await this.#update;
    return update && 'amend' in update ? update.amend(await result) : result;
  }

  /** Stops what still runs, and removes the folders and databases. */
  close(): Promise<RunSummary> {
    this.#runner.stop();
    return (this.#closed ??= Promise.all(
      [...this.#pools.values()].map(async (pool) => (await pool).close()),
    ).then(async (kept) => ({
      kept: kept.flat(),
      isStuck: (await Promise.all(this.#pools.values())).some(({ isStuck }) => isStuck),
      versions: [...this.#versions],
      update: await this.#update,
      warnings: [...this.#warnings.values()],
    })));
  }

  async #run(testCase: TestCase): Promise<CaseResult> {
    const pool = await this.#pools.get(testCase.target);
    if (!pool) throw new Error(`"${testCase.title}" is not a case of this run`);
    if (testCase.skip === undefined && !this.#runner.stopped) await pool.prepare(testCase);
    let session: ProjectSession | undefined;
    const result = await this.#runner.run(
      testCase,
      async () => (session = await this.#acquire(pool, testCase)),
    );
    pool.release(testCase);
    const version = session?.version?.();
    if (version) this.#versions.add(version);
    for (const { events, step } of result.steps) {
      for (const event of events) {
        if (event.type === 'warning') this.#warnOf(testCase, event, step.place);
        if (event.type === 'unchecked')
          this.#warnOnce({ message: uncheckedWarnings[event.what], place: step.place });
      }
    }
    return failingOnDifferences(withExtendAdvice(result, this.#suite), this.#strict);
  }

  async #acquire(pool: SessionPool, testCase: TestCase): Promise<ProjectSession> {
    const session = await pool.acquire(testCase);
    for (const warning of session.warnings) this.#warnOf(testCase, warning, testCase.place);
    return session;
  }

  #warnOf(testCase: TestCase, warning: Omit<WarningEvent, 'type'>, otherwise: Place): void {
    const { message, difference, place = otherwise } = warning;
    if (!allows(testCase, difference)) this.#warn({ message, difference, place });
  }

  /** The engines must agree before anything is written, so an update waits for every case. */
  async #write(suite: Suite, { accept = [] }: RunOptions): Promise<AppliedUpdate> {
    const results = await Promise.all(this.#results.values());
    if (this.#runner.stopped) throw new Error('the run was stopped');
    return applyUpdate(suite, results, accept);
  }

  /** What holds for many tests alike is said at the first of them. */
  #warnOnce(warning: Warning): void {
    const earlier = this.#warnings.get(warning.message);
    if (!earlier || earlier.place.line > warning.place.line) this.#warnings.set(warning.message, warning);
  }

  #warn(warning: Warning): void {
    this.#warnings.set(`${warning.place.path}:${warning.place.line}:${warning.message}`, warning);
  }
}

/** Runs cases to their end, and gives each result to `onResult` in order. If that throws, the run stops. */
export async function runEach(
  suite: Suite,
  cases: readonly TestCase[],
  options: RunOptions,
  onResult: (result: CaseResult) => void,
): Promise<RunSummary> {
  const run = new SuiteRun(suite, cases, options);
  try {
    for (const testCase of cases) {
      const result = await run.take(testCase);
      options.signal?.throwIfAborted();
      onResult(result);
    }
  } finally {
    await run.close();
  }
  return run.close();
}
