import { describeFailure } from '../../run/describe.ts';
import { indent, showPlace } from '../../text/display.ts';
import { defaultTimeout, type RunOptions } from '../../run/options.ts';
import { hasFailed, type CaseResult } from '../../run/results.ts';
import { casesOn } from '../../run/run-cases.ts';
import { SuiteRun } from '../../run/suite-run.ts';
import type { Setup, Suite, TestCase } from '../../suite/suite.ts';
import { readAuditedProject, type AuditedProject } from '../../coverage/project/audited-project.ts';
import { marksOf, type Mark } from '../../coverage/project/reach.ts';
import { mutantsOf, type Mutant } from '../mutants.ts';
import { Bench } from './bench.ts';

/** A suite's tests that start from one setup, with what each reaches and the mutants of their project. */
export interface Station {
  readonly bench: Bench;
  readonly project: AuditedProject;
  readonly mutants: readonly Mutant[];
  readonly tests: readonly { readonly testCase: TestCase; readonly marks: ReadonlySet<Mark> }[];
}

/** A mutant hangs if a test takes this many times as long as the slowest did before, its build included. */
const slowdown = 10;
const shortestLimit = 5000;

/** Runs a suite as it is. Throws at the first test that fails, since that would seem to catch every mutant. */
export async function stationsOf(suite: Suite, options: RunOptions, onTest: () => void): Promise<Station[]> {
  const cases = casesOn(suite, options.connectors);
  const setups = new Map<Setup, { tests: Station['tests'][number][]; slowest: number; allowed: number }>();
  const run = new SuiteRun(suite, cases, options);
  try {
    for (const testCase of cases) {
      const result = await run.take(testCase);
      options.signal?.throwIfAborted();
      if (hasFailed(result)) throw refusal('a test fails before any mutation', result);
      if (result.skipped !== undefined) continue;
      onTest();
      const known = setups.get(testCase.setup) ?? { tests: [], slowest: 0, allowed: 0 };
      known.tests.push({ testCase, marks: marksOf(result.steps) });
      known.slowest = Math.max(known.slowest, result.milliseconds);
      known.allowed = Math.max(known.allowed, testCase.timeout ?? defaultTimeout);
      setups.set(testCase.setup, known);
    }
  } finally {
    await run.close();
  }

  const stations: Station[] = [];
  for (const { tests, slowest, allowed } of setups.values()) {
    const first = tests[0]?.testCase;
    if (!first) continue;
    const timeout =
      options.timeout ?? Math.min(allowed, Math.max(shortestLimit, Math.ceil(slowest * slowdown)));
    const twin = stations.find(
      ({ bench: { sample } }) => sample.setup.files === first.setup.files && sample.engine === first.engine,
    );
    const project = twin?.project ?? (await readAuditedProject(suite, first));
    const mutants = twin?.mutants ?? (await mutantsOf(project, suite, first));
    stations.push({ bench: new Bench(suite, first, { ...options, timeout }), project, mutants, tests });
  }
  return stations;
}

export function casesReaching({ tests }: Station, marks: readonly Mark[]): TestCase[] {
  return tests.filter((test) => marks.some((mark) => test.marks.has(mark))).map(({ testCase }) => testCase);
}

export function refusal(reason: string, result: CaseResult): Error {
  const { place, title } = result.testCase;
  const failure = indent(describeFailure(result, { color: false }) ?? '');
  return new Error(
    `${reason}, so no mutant can be judged\n\nFAIL ${showPlace(place)}  ${title}\n\n${failure}`,
  );
}
