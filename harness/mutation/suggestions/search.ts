import { errorCode } from '../../../src/base/index.ts';
import type { Expectation } from '../../compare/index.ts';
import { failureOf, type StepResult } from '../../run/results.ts';
import type { Mutant } from '../make-mutants.ts';
import type { BaselineGroup } from '../dry-run.ts';
import { mutantStatus } from '../mutant-status.ts';
import { callersOf } from './callers.ts';
import { candidateTests, type CandidateTest } from './candidates.ts';
import { expectationOf, testYaml } from './test-yaml.ts';

export interface PassingTest {
  readonly candidate: CandidateTest;
  readonly expectation: Expectation;
}

interface SearchResult {
  /** A test that passes on the project and fails on the mutant. */
  readonly catching?: PassingTest | undefined;
  /** The candidate that the user could start from, if none catches the mutant. */
  readonly sketch?: CandidateTest | undefined;
  readonly unbuildable?: boolean;
}

/** Runs candidate tests on the project and then on each mutant, until one gets different answers. */
export async function searchForTests(
  group: BaselineGroup,
  mutants: readonly Mutant[],
  onStart: (mutant: Mutant) => void,
): Promise<Map<Mutant, SearchResult>> {
  const callers = group.suite.format === 'sluice' ? await callersOf(group) : [];
  const candidates = new Map(mutants.map((mutant) => [mutant, candidateTests(mutant, group, callers)]));

  // The unchanged project answers every candidate first, so that it need not be restored after each mutant.
  const passing = new Map<string, PassingTest | undefined>();
  const keyOf = (candidate: CandidateTest) => testYaml('', candidate);
  for (const own of candidates.values()) {
    for (const candidate of own) {
      if (passing.has(keyOf(candidate))) continue;
      const step = await runCandidate(group, undefined, candidate);
      const expectation = step && expectationOf(step, group.sample.place);
      passing.set(keyOf(candidate), expectation && { candidate, expectation });
      // A resource that does not build for one candidate builds for none of the others.
      if (step?.verdict.ok === false && step.verdict.reason === 'not_asked') {
        for (const other of own) if (!passing.has(keyOf(other))) passing.set(keyOf(other), undefined);
      }
    }
  }

  const results = new Map<Mutant, SearchResult>();
  for (const [mutant, own] of candidates) {
    onStart(mutant);
    const tests = own.flatMap((candidate) => passing.get(keyOf(candidate)) ?? []);
    const sketch = tests.find(({ expectation }) => expectation.error === undefined)?.candidate ?? own[0];
    results.set(mutant, { sketch, ...(await firstCatching(group, mutant, tests)) });
  }
  return results;
}

/** A mutant is unbuildable only if it is refused for every test whose caller its policy lets in. */
async function firstCatching(
  group: BaselineGroup,
  mutant: Mutant,
  tests: PassingTest[],
): Promise<SearchResult> {
  let [isRefused, mayBuild] = [false, false];
  for (const test of tests) {
    const step = await runCandidate(group, mutant, test.candidate, test.expectation);
    if (!step || !failureOf(step)) {
      mayBuild ||= test.expectation.error === undefined;
      continue;
    }
    if (mutantStatus(step, mutant) !== 'unbuildable') return { catching: test };
    // A guessed argument, or a row that the mutant lets through, can fail SQL that is valid.
    if ('error' in step.outcome && errorCode(step.outcome.error) === 'bad_value') mayBuild = true;
    else isRefused = true;
  }
  return { unbuildable: isRefused && !mayBuild };
}

export async function runCandidate(
  { runner, sample }: BaselineGroup,
  mutant: Mutant | undefined,
  { resolver, properties, args, caller, refresh }: CandidateTest,
  expectation?: Expectation,
): Promise<StepResult | undefined> {
  const at = { keys: [], place: sample.place };
  const refreshes = refresh === undefined ? [] : [1, 2].map(() => ({ ...at, refresh: [refresh] }));
  const request = { resolver, properties, args, claims: caller.claims };
  const [result] = await runner.run(mutant, [
    { ...sample, steps: [...refreshes, { ...at, request, expectation }] },
  ]);
  return result?.steps.at(-1);
}
