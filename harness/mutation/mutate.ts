import type { RunOptions } from '../run/options.ts';
import type { Suite } from '../suite/suite.ts';
import { percentOf } from '../text/score.ts';
import { readSources } from '../coverage/project/testable-project.ts';
import { suggestTests } from './suggest-tests.ts';
import type { MutantResult, Mutation, MutationReport, MutationScore } from './report.ts';
import { dryRun, type BaselineGroup } from './dry-run.ts';
import { RunnerPool } from './mutant-runner.ts';
import { isDecided, runMutants, planRuns } from './run-mutants.ts';

export interface MutateOptions extends Pick<
  RunOptions,
  'connectors' | 'clickhouse' | 'druid' | 'timeout' | 'signal'
> {
  readonly policies?: boolean | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

/** How far a run has come: the dry run, then the mutants, then the search for tests to suggest. */
export type Progress =
  | { readonly phase: 'baseline'; readonly passed: number }
  | {
      readonly phase: 'mutants' | 'suggestions';
      readonly done: number;
      readonly total: number;
      readonly current: Mutation;
    };

/** Tests the suites against small faults, one at a time, in copies of their projects. The suites must pass. */
export async function mutate(suites: readonly Suite[], options: MutateOptions = {}): Promise<MutationReport> {
  const { policies, onProgress, ...runOptions } = options;
  const groups: BaselineGroup[] = [];
  let passed = 0;
  function onPass(): void {
    passed += 1;
    onProgress?.({ phase: 'baseline', passed });
  }
  for (const suite of suites) groups.push(...(await dryRun(suite, runOptions, onPass)));
  if (passed === 0) throw new Error('no test ran, so Sluice cannot tell which mistakes the tests catch');

  const runs = planRuns(groups).filter(({ mutant }) => !policies || mutant.mutation.policy);
  const pool = new RunnerPool();
  try {
    await runMutants(runs, groups, pool, ({ mutant }) => {
      const done = runs.filter(isDecided).length;
      onProgress?.({ phase: 'mutants', done, total: runs.length, current: mutant.mutation });
    });
    const survivors = runs.filter(({ status }) => status === 'survived');
    let done = 0;
    const advice = await suggestTests(survivors, groups, pool, ({ mutation }) =>
      onProgress?.({ phase: 'suggestions', done: done++, total: survivors.length, current: mutation }),
    );
    const mutants = runs.map((run): MutantResult => {
      const { mutant, status, reachedBy, testsRun, caughtBy, buildError } = run;
      const test = caughtBy && { title: caughtBy.title, place: caughtBy.place };
      return {
        ...mutant.mutation,
        status,
        reachedBy,
        testsRun,
        caughtBy: test,
        buildError,
        remedy: advice.get(run),
      };
    });
    const sources = await readSources(mutants, suites);
    const ofPolicies = mutants.filter(({ policy }) => policy);
    return { mutants, sources, policies: scoreOf(ofPolicies), total: scoreOf(mutants) };
  } finally {
    await pool.close();
  }
}

function scoreOf(mutants: readonly MutantResult[]): MutationScore {
  const having = (status: MutantResult['status']) => mutants.filter((each) => each.status === status).length;
  const [caught, survived] = [having('killed') + having('timed_out'), having('survived')];
  const percent = percentOf(caught, caught + survived);
  return { caught, survived, unbuildable: having('unbuildable'), percent };
}
