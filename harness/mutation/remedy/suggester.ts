import { failureOf } from '../../run/results.ts';
import type { SuggestedTest } from '../report.ts';
import type { Station } from '../trial/baseline.ts';
import type { OpenBenches } from '../trial/bench.ts';
import type { Probe } from './probes.ts';
import { ask, type Candidate } from './search.ts';
import { nameOf, testYaml } from './suggestion.ts';

export interface Suggester {
  proven(proof: Candidate): Promise<SuggestedTest | undefined>;
  sketch(probe: Probe): SuggestedTest | undefined;
}

/** A new test has no `variables` or `now` of its own, so it starts from such a station. */
export function isPlain({ bench: { suite }, tests }: Station): boolean {
  const keysOf = (name: string) => suite.file.keysAt(['tests', name]);
  return (
    suite.format === 'sluice' &&
    tests.some(({ testCase }) => !keysOf(testCase.name).some((key) => key === 'variables' || key === 'now'))
  );
}

/** Writes findings as tests for the station's suite. Mutants that one test catches get the same text. */
export function suggester(home: Station, stations: readonly Station[], benches: OpenBenches): Suggester {
  const { suite } = home.bench;
  const engines = stations.filter((station) => station.bench.suite === suite && isPlain(station));
  const names = new Set(suite.cases.map(({ name }) => name));
  const written = new Map<unknown, SuggestedTest | undefined>();

  function freshName(name: string): string {
    let fresh = name;
    for (let number = 2; names.has(fresh); number++) fresh = `${name}_${number}`;
    names.add(fresh);
    return fresh;
  }

  /** Asked again of a rebuilt project and on each engine, so that neither chance nor a dialect passes for a proof. */
  async function prove({ probe, expectation }: Candidate): Promise<SuggestedTest | undefined> {
    const passing: string[] = [];
    for (const station of engines) {
      const step = await ask(await benches.use(station.bench), undefined, probe, expectation);
      if (step && !failureOf(step)) passing.push(station.bench.sample.engine ?? '');
      else if (station === home) return undefined;
    }
    const connectors = passing.length < engines.length ? passing : undefined;
    const yaml = testYaml(freshName(nameOf(probe, expectation)), probe, expectation, connectors);
    return { suite: suite.path, yaml, proven: true };
  }

  return {
    async proven(proof) {
      if (!isPlain(home)) return undefined;
      if (!written.has(proof)) written.set(proof, await prove(proof));
      return written.get(proof);
    },
    sketch(probe) {
      if (!isPlain(home)) return undefined;
      const key = testYaml('', probe);
      if (!written.has(key))
        written.set(key, {
          suite: suite.path,
          yaml: testYaml(freshName(nameOf(probe, undefined)), probe),
          proven: false,
        });
      return written.get(key);
    },
  };
}
