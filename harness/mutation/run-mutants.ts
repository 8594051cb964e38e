import { concurrency } from '../run/options.ts';
import { failureOf, hasFailed } from '../run/results.ts';
import type { TestCase } from '../suite/suite.ts';
import { baselineError, casesReaching, startupCost, type BaselineGroup } from './dry-run.ts';
import type { Mutant } from './make-mutants.ts';
import type { MutantRunner, RunnerPool } from './mutant-runner.ts';
import { buildErrorOf, mutantStatus } from './mutant-status.ts';
import type { MutantResult } from './report.ts';

export interface MutantRun {
  /** The mutant as it is made in each group. `mutant` is the first of them. */
  readonly mutants: Map<BaselineGroup, Mutant>;
  readonly mutant: Mutant;
  reachedBy: number;
  testsRun: number;
  status: MutantResult['status'];
  caughtBy?: TestCase | undefined;
  buildError?: string | undefined;
}

/** Makes one run for each mutation, with policies first, and then by path and line. */
export function planRuns(groups: readonly BaselineGroup[]): MutantRun[] {
  const runs = new Map<string, MutantRun>();
  for (const group of groups) {
    for (const mutant of group.mutants) {
      const run: MutantRun = runs.get(mutant.id) ?? {
        mutants: new Map(),
        mutant,
        reachedBy: 0,
        testsRun: 0,
        status: 'survived',
      };
      run.mutants.set(group, mutant);
      run.reachedBy += casesReaching(group, mutant.coverageIds).length;
      runs.set(mutant.id, run);
    }
  }
  return [...runs.values()]
    .filter(
      ({ mutants, reachedBy }) => reachedBy > 0 || ![...mutants.values()].some(({ optional }) => optional),
    )
    .sort(
      ({ mutant: { mutation: a } }, { mutant: { mutation: b } }) =>
        Number(b.policy) - Number(a.policy) ||
        Number(a.place.path > b.place.path) - Number(a.place.path < b.place.path) ||
        a.place.line - b.place.line ||
        (a.place.column ?? 0) - (b.place.column ?? 0),
    );
}

/**
 * Runs the mutants group by group, so that each group's project is built once. Cheap tests come first: those on
 * the engine that starts fastest, and on each engine plain tests before those with steps, which build their own.
 */
export async function runMutants(
  runs: readonly MutantRun[],
  groups: readonly BaselineGroup[],
  pool: RunnerPool,
  onStart: (run: MutantRun) => void,
): Promise<void> {
  const rounds = groups
    .flatMap((group) => [false, true].map((stepped) => ({ group, stepped })))
    .sort((a, b) => startupCost(a.group) - startupCost(b.group) || Number(a.stepped) - Number(b.stepped));
  // A test that has caught one mutant of a subject is likely to catch the next.
  const catchers = new Map<string, TestCase>();

  for (const { group, stepped } of rounds) {
    for (const run of runs) {
      const mutant = run.mutants.get(group);
      if (!mutant || run.status !== 'survived') continue;
      const likeliest = catchers.get(mutant.mutation.subject);
      const cases = casesReaching(group, mutant.coverageIds)
        .filter((testCase) => testCase.stepped === stepped)
        .sort((a, b) => Number(b === likeliest) - Number(a === likeliest));
      if (cases.length === 0) continue;

      onStart(run);
      await runUntilFailure(run, await pool.use(group.runner), mutant, cases);
      if (run.caughtBy) catchers.set(mutant.mutation.subject, run.caughtBy);
    }
  }
}

/** Records the outcome in `run`. Most mutants fail their first test, so it runs alone; later batches double. */
async function runUntilFailure(
  run: MutantRun,
  runner: MutantRunner,
  mutant: Mutant,
  cases: readonly TestCase[],
): Promise<void> {
  for (let done = 0; done < cases.length;) {
    const batch = cases.slice(done, done + Math.min(Math.max(done, 1), concurrency));
    const results = await runner.run(mutant, batch);
    done += batch.length;
    run.testsRun += batch.length;
    for (const [index, testCase] of batch.entries()) {
      const step = results[index]?.steps.find(failureOf);
      if (!step) continue;
      run.status = mutantStatus(step, mutant);
      if (run.status !== 'unbuildable') run.caughtBy = testCase;
      else run.buildError = buildErrorOf(step);
      // An engine that has gone down, or a machine that is too slow, must not pass for the mutant's doing.
      const unchanged = run.status === 'killed' ? [] : await runner.run(undefined, [testCase]);
      const failed = unchanged.find(hasFailed);
      if (failed)
        throw baselineError('a test that passed at first now fails on the unchanged project', failed);
      return;
    }
  }
}

export function isDecided({ status, testsRun, reachedBy }: MutantRun): boolean {
  return status !== 'survived' || testsRun === reachedBy;
}
