import type { RunOptions } from '../run/options.ts';
import type { Suite } from '../suite/suite.ts';
import { percentOf } from '../text/percent.ts';
import { readSources } from '../coverage/project/audited-project.ts';
import { findRemedies } from './remedy/remedies.ts';
import type { MutantResult, Mutation, MutationReport, Score } from './report.ts';
import { stationsOf, type Station } from './trial/baseline.ts';
import { OpenBenches } from './trial/bench.ts';
import { isDecided, runTrials, trialsOf } from './trial/trials.ts';

export interface MutateOptions extends Pick<RunOptions, 'connectors' | 'clickhouse' | 'timeout' | 'signal'> {
  /** Break policies only. */
  readonly policies?: boolean | undefined;
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export type Progress =
  | { readonly phase: 'baseline'; readonly passed: number }
  | {
      readonly phase: 'mutants' | 'remedies';
      readonly done: number;
      readonly total: number;
      readonly current: Mutation;
    };

/** Breaks the suites' projects in one way at a time, each in a copy. Throws if a suite fails as it is. */
export async function mutate(suites: readonly Suite[], options: MutateOptions = {}): Promise<MutationReport> {
  const { policies, onProgress, ...runOptions } = options;
  const stations: Station[] = [];
  let passed = 0;
  function onTest(): void {
    passed += 1;
    onProgress?.({ phase: 'baseline', passed });
  }
  for (const suite of suites) stations.push(...(await stationsOf(suite, runOptions, onTest)));
  if (passed === 0) throw new Error('no test ran, so no mutant can be judged');

  const trials = trialsOf(stations).filter(({ mutant }) => !policies || mutant.mutation.policy);
  const benches = new OpenBenches();
  try {
    await runTrials(trials, stations, benches, ({ mutant }) => {
      const done = trials.filter(isDecided).length;
      onProgress?.({ phase: 'mutants', done, total: trials.length, current: mutant.mutation });
    });
    const survivors = trials.filter(({ status }) => status === 'survived');
    let done = 0;
    const remedies = await findRemedies(survivors, stations, benches, ({ mutation }) =>
      onProgress?.({ phase: 'remedies', done: done++, total: survivors.length, current: mutation }),
    );
    const mutants = trials.map((trial): MutantResult => {
      const { mutant, status, reachedBy, testsRun, caughtBy } = trial;
      const test = caughtBy && { title: caughtBy.title, place: caughtBy.place };
      return { ...mutant.mutation, status, reachedBy, testsRun, caughtBy: test, remedy: remedies.get(trial) };
    });
    return {
      mutants,
      sources: await readSources(
        mutants.map(({ place }) => place.path),
        suites,
      ),
      policies: scoreOf(mutants.filter(({ policy }) => policy)),
      total: scoreOf(mutants),
    };
  } finally {
    await benches.close();
  }
}

function scoreOf(mutants: readonly MutantResult[]): Score {
  const having = (status: MutantResult['status']) => mutants.filter((each) => each.status === status).length;
  const [caught, survived] = [having('killed') + having('timed_out'), having('survived')];
  return {
    caught,
    survived,
    unbuildable: having('unbuildable'),
    percent: percentOf(caught, caught + survived),
  };
}
