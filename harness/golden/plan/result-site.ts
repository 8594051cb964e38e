import { groupBy, type YamlFile } from '../../../src/base/index.ts';
import {
  readExpectation,
  resultKeys,
  type Expectation,
  type Keys,
  type SuiteFormat,
} from '../../compare/index.ts';
import type { YamlPrinter } from '../print.ts';
import type { Acceptance, ObservedRun } from '../update-request.ts';

export const formKeys = {
  sluice: { csv: 'csv', rows: 'rows', error: 'error' },
  rill: { csv: 'result_csv', rows: 'result', error: 'error_contains' },
} as const;

export interface SuiteToUpdate {
  readonly file: YamlFile;
  readonly format: SuiteFormat;
  readonly accept: readonly Acceptance[];
  readonly printer: YamlPrinter;
}

export interface ResultSite {
  readonly test: Keys;
  /** The mapping that holds the result's keys. It may not exist yet. */
  readonly keys: Keys;
  /** Where its settings come from: `keys`, or the test's result for a new override. */
  readonly origin: Keys;
  readonly old: Expectation;
  readonly runs: readonly ObservedRun[];
  /** The engines that must match this result too, but did not run. */
  readonly unchecked: readonly string[];
}

export function resultSites({ file, format }: SuiteToUpdate, runs: readonly ObservedRun[]): ResultSite[] {
  const keysFor = (test: Keys, engine: string) => (format === 'rill' ? test : resultKeys(file, test, engine));
  const groups = groupBy(runs, (run) => JSON.stringify(keysFor(run.keys, run.engine)));
  return [...groups].map(([id, group]) => {
    const [{ keys: test, engine, engines = [] }] = group;
    const keys = keysFor(test, engine);
    const isHeld = (other: string) => JSON.stringify(keysFor(test, other)) === id;
    const unchecked = engines.filter((other) => isHeld(other) && !group.some((run) => run.engine === other));
    const old = readExpectation(file, keys, format) ?? { place: file.placeOf(keys) };
    // The order in which engines happened to finish must not choose whose answer is written.
    group.sort((a, b) => engines.indexOf(a.engine) - engines.indexOf(b.engine));
    return { test, keys, origin: keys, old, runs: group, unchecked };
  });
}
