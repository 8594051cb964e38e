import type { Expectation } from '../../compare/index.ts';
import { failureOf } from '../../run/results.ts';
import type { SuggestedTest } from '../report.ts';
import type { BaselineGroup } from '../dry-run.ts';
import type { RunnerPool } from '../mutant-runner.ts';
import type { CandidateTest } from './candidates.ts';
import { runCandidate, type PassingTest } from './search.ts';
import { testName, testYaml } from './test-yaml.ts';

/** A suggested test is in Sluice's format and sets no `variables` or `now`, so only such a group can take it. */
export function acceptsNewTests({ suite, tests }: BaselineGroup): boolean {
  const keysOf = (name: string) => suite.file.keysAt(['tests', name]);
  return (
    suite.format === 'sluice' &&
    tests.some(({ testCase }) => !keysOf(testCase.name).some((key) => key === 'variables' || key === 'now'))
  );
}

/** Writes tests for the suite of `home`, under unused names. Mutants that one test catches get the same text. */
export function testWriter(home: BaselineGroup, groups: readonly BaselineGroup[], pool: RunnerPool) {
  const { suite } = home;
  const onEachEngine = groups.filter((group) => group.suite === suite && acceptsNewTests(group));
  const names = new Set(suite.cases.map(({ name }) => name));
  const written = new Map<PassingTest | string, SuggestedTest | undefined>();

  function write(candidate: CandidateTest, expectation?: Expectation, connectors?: string[]): SuggestedTest {
    const base = testName(candidate, expectation);
    let name = base;
    for (let number = 2; names.has(name); number++) name = `${base}_${number}`;
    names.add(name);
    const yaml = testYaml(name, candidate, expectation, connectors);
    return { suite: suite.path, yaml, proven: expectation !== undefined };
  }

  /** The test runs again on a rebuilt project and on each engine, in case it passed by chance or by dialect. */
  async function prove({ candidate, expectation }: PassingTest): Promise<SuggestedTest | undefined> {
    const passing: string[] = [];
    for (const group of onEachEngine) {
      await pool.use(group.runner);
      const step = await runCandidate(group, undefined, candidate, expectation);
      if (step && !failureOf(step)) passing.push(group.sample.engine ?? '');
      else if (group === home) return undefined;
    }
    return write(candidate, expectation, passing.length < onEachEngine.length ? passing : undefined);
  }

  return {
    async proven(test: PassingTest): Promise<SuggestedTest | undefined> {
      if (!written.has(test)) written.set(test, await prove(test));
      return written.get(test);
    },
    sketch(candidate: CandidateTest): SuggestedTest | undefined {
      const key = testYaml('', candidate);
      if (!written.has(key)) written.set(key, write(candidate));
      return written.get(key);
    },
  };
}
