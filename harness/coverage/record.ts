import { SluiceError } from '../../src/index.ts';
import type { CaseResult } from '../run/results.ts';
import type { Suite } from '../suite/suite.ts';
import { readAuditedProject, readSources } from './project/audited-project.ts';
import { marksOf, type Mark } from './project/reach.ts';
import type { TestName } from './report.ts';
import { targetsOf, type Target } from './targets.ts';

/** One suite's part of the coverage. Plain data, as it goes from a worker to the reporters. */
export interface SuiteCoverage {
  readonly tests: readonly TestName[];
  readonly targets: readonly (Target & { readonly reachedBy: readonly number[] })[];
  readonly sources: Readonly<Record<string, string>>;
}

export interface CoverageRecorder {
  add(result: CaseResult): void;
  finish(): Promise<SuiteCoverage>;
}

export function recordCoverage(suite: Suite): CoverageRecorder {
  const tests: TestName[] = [];
  const reachedBy = new Map<Mark, number[]>();
  return {
    add({ testCase: { title, place }, steps, skipped }) {
      if (skipped !== undefined) return;
      const index = tests.push({ title, place }) - 1;
      for (const mark of marksOf(steps)) {
        const indexes = reachedBy.get(mark) ?? [];
        indexes.push(index);
        reachedBy.set(mark, indexes);
      }
    },
    async finish() {
      const targets = await allTargets(suite);
      return {
        tests,
        targets: targets.map((target) => ({ ...target, reachedBy: reachedBy.get(target.mark) ?? [] })),
        sources: await readSources(
          targets.map(({ place }) => place.path),
          [suite],
        ),
      };
    },
  };
}

/** Each engine may have files of its own. */
async function allTargets(suite: Suite): Promise<Target[]> {
  const targets = new Map<Mark, Target>();
  for (const testCase of new Map(suite.cases.map((each) => [each.setup.files, each])).values()) {
    try {
      for (const target of targetsOf(await readAuditedProject(suite, testCase)))
        targets.set(target.mark, target);
    } catch (error) {
      // A project that cannot be read has failed its tests, which say why.
      if (!(error instanceof SluiceError)) throw error;
    }
  }
  return [...targets.values()];
}
