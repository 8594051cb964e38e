import { errorCode } from '../../../src/index.ts';
import type { Expectation } from '../../compare/index.ts';
import { failureOf, type StepResult } from '../../run/results.ts';
import type { Mutant } from '../mutants.ts';
import type { Station } from '../trial/baseline.ts';
import type { Bench } from '../trial/bench.ts';
import { statusOf } from '../trial/judge.ts';
import { callersOf } from './callers.ts';
import { probesFor, type Probe } from './probes.ts';
import { caseOf, expectationOf, testYaml } from './suggestion.ts';

/** A test that passes on the project as it is. */
export interface Candidate {
  readonly probe: Probe;
  readonly expectation: Expectation;
}

export interface Finding {
  /** It fails on the mutant. */
  readonly proof?: Candidate | undefined;
  /** The question to start from, where there is no proof. */
  readonly sketch?: Probe | undefined;
  readonly unbuildable?: boolean;
}

/** Asks the project and each of its mutants the same questions, until their answers differ. */
export async function search(
  station: Station,
  mutants: readonly Mutant[],
  onStart: (mutant: Mutant) => void,
): Promise<Map<Mutant, Finding>> {
  const { bench } = station;
  const callers = bench.suite.format === 'sluice' ? await callersOf(station) : [];
  const probes = new Map(mutants.map((mutant) => [mutant, probesFor(mutant, station, callers)]));

  // All of these first, so that the project is not put back after each mutant.
  const candidates = new Map<string, Candidate | undefined>();
  const keyOf = (probe: Probe) => testYaml('', probe);
  for (const own of probes.values()) {
    for (const probe of own) {
      if (candidates.has(keyOf(probe))) continue;
      const step = await ask(bench, undefined, probe);
      const expectation = step && expectationOf(step, bench.sample.place);
      candidates.set(keyOf(probe), expectation && { probe, expectation });
      // What does not build for one question builds for none.
      if (step?.verdict.ok === false && step.verdict.reason === 'not_asked') {
        for (const other of own) if (!candidates.has(keyOf(other))) candidates.set(keyOf(other), undefined);
      }
    }
  }

  const findings = new Map<Mutant, Finding>();
  for (const [mutant, own] of probes) {
    onStart(mutant);
    const fit = own.flatMap((probe) => candidates.get(keyOf(probe)) ?? []);
    const sketch = fit.find(({ expectation }) => expectation.error === undefined)?.probe ?? own[0];
    findings.set(mutant, { sketch, ...(await tellApart(bench, mutant, fit)) });
  }
  return findings;
}

/** A mutant does not build only if it is refused whatever the question, once its policy has let the caller in. */
async function tellApart(bench: Bench, mutant: Mutant, candidates: readonly Candidate[]): Promise<Finding> {
  let [isRefused, mayBeSound] = [false, false];
  for (const proof of candidates) {
    const step = await ask(bench, mutant, proof.probe, proof.expectation);
    if (!step || !failureOf(step)) {
      mayBeSound ||= proof.expectation.error === undefined;
      continue;
    }
    if (statusOf(step, mutant) !== 'unbuildable') return { proof };
    // A guessed argument, or a row that the mutant lets through, can fail SQL that is sound.
    if ('error' in step.outcome && errorCode(step.outcome.error) === 'bad_value') mayBeSound = true;
    else isRefused = true;
  }
  return { unbuildable: isRefused && !mayBeSound };
}

export async function ask(
  bench: Bench,
  mutant: Mutant | undefined,
  probe: Probe,
  expectation?: Expectation,
): Promise<StepResult | undefined> {
  const [steps] = await bench.run(mutant, [caseOf(probe, bench.sample, expectation)]);
  return steps?.at(-1);
}
