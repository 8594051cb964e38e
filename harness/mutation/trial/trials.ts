import type { TestCase } from '../../suite/suite.ts';
import type { Mutant } from '../mutants.ts';
import type { MutantResult } from '../report.ts';
import { casesReaching, type Station } from './baseline.ts';
import type { OpenBenches } from './bench.ts';
import { judge } from './judge.ts';

/** One mutation on its way through every suite that has the mutated file. */
export interface Trial {
  /** As it is made at each station. */
  readonly mutants: Map<Station, Mutant>;
  readonly mutant: Mutant;
  reachedBy: number;
  testsRun: number;
  status: MutantResult['status'];
  caughtBy?: TestCase | undefined;
}

/** Policies first, then by path and line. */
export function trialsOf(stations: readonly Station[]): Trial[] {
  const trials = new Map<string, Trial>();
  for (const station of stations) {
    for (const mutant of station.mutants) {
      const trial: Trial = trials.get(mutant.id) ?? {
        mutants: new Map(),
        mutant,
        reachedBy: 0,
        testsRun: 0,
        status: 'survived',
      };
      trial.mutants.set(station, mutant);
      trial.reachedBy += casesReaching(station, mutant.marks).length;
      trials.set(mutant.id, trial);
    }
  }
  return [...trials.values()]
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
 * Goes station by station, so that each is built once. The cheap tests come first: DuckDB's before ClickHouse's,
 * and of each, plain tests before those with steps, which build a project of their own.
 */
export async function runTrials(
  trials: readonly Trial[],
  stations: readonly Station[],
  benches: OpenBenches,
  onStart: (trial: Trial) => void,
): Promise<void> {
  const rounds = stations
    .flatMap((station) => [false, true].map((stepped) => ({ station, stepped })))
    .map((round) => ({
      ...round,
      cost: (round.station.bench.sample.engine === 'clickhouse' ? 2 : 0) + Number(round.stepped),
    }))
    .sort((a, b) => a.cost - b.cost);
  // A test that has caught one mutant of a subject is likely to catch the next.
  const catchers = new Map<string, TestCase>();

  for (const { station, stepped } of rounds) {
    for (const trial of trials) {
      const mutant = trial.mutants.get(station);
      if (!mutant || trial.status !== 'survived') continue;
      const likeliest = catchers.get(mutant.mutation.subject);
      const cases = casesReaching(station, mutant.marks)
        .filter((testCase) => testCase.stepped === stepped)
        .sort((a, b) => Number(b === likeliest) - Number(a === likeliest));
      if (cases.length === 0) continue;

      onStart(trial);
      const { status, testsRun, failed } = await judge(await benches.use(station.bench), mutant, cases);
      trial.status = status;
      trial.testsRun += testsRun;
      if (!failed || status === 'unbuildable') continue;
      trial.caughtBy = failed;
      catchers.set(mutant.mutation.subject, failed);
    }
  }
}

export function isDecided({ status, testsRun, reachedBy }: Trial): boolean {
  return status !== 'survived' || testsRun === reachedBy;
}
