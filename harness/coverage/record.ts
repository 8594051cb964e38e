import { SluiceError } from '../../src/base/index.ts';
import type { CaseResult } from '../run/results.ts';
import type { Suite } from '../suite/suite.ts';
import { readTestableProject, readSources, reachedIds, type CoverageId } from './project/testable-project.ts';
import type { CoverageItem, TestName } from './report.ts';
import { coveragePoints, type CoveragePoint } from './points.ts';

/** `reachedBy` holds indexes into the suite's `tests`. */
export type RecordedPoint = CoveragePoint & Pick<CoverageItem, 'reachedBy'>;

/** One suite's part of the coverage. It is plain data, since it goes from a worker to the reporters. */
export interface SuiteCoverage {
  readonly tests: readonly TestName[];
  readonly points: readonly RecordedPoint[];
  readonly sources: Readonly<Record<string, string>>;
}

/** Collects what a suite's tests reach, as their results come in. */
export function recordCoverage(suite: Suite) {
  const tests: TestName[] = [];
  const reachedBy = new Map<CoverageId, number[]>();
  return {
    add({ testCase: { title, place }, steps, skipped }: CaseResult): void {
      if (skipped !== undefined) return;
      const index = tests.push({ title, place }) - 1;
      for (const coverageId of reachedIds(steps)) {
        const indexes = reachedBy.get(coverageId) ?? [];
        indexes.push(index);
        reachedBy.set(coverageId, indexes);
      }
    },
    async finish(): Promise<SuiteCoverage> {
      const all = await pointsOfSuite(suite);
      const points = all.map((point) => ({ ...point, reachedBy: reachedBy.get(point.coverageId) ?? [] }));
      return { tests, points, sources: await readSources(points, [suite]) };
    },
  };
}

/** Reads the project once for each set of files, since each engine may have its own. */
async function pointsOfSuite(suite: Suite): Promise<CoveragePoint[]> {
  const points = new Map<CoverageId, CoveragePoint>();
  for (const testCase of new Map(suite.cases.map((each) => [each.setup.files, each])).values()) {
    try {
      for (const point of coveragePoints(await readTestableProject(suite, testCase)))
        points.set(point.coverageId, point);
    } catch (error) {
      // A project that cannot be read has failed its tests, which say why.
      if (!(error instanceof SluiceError)) throw error;
    }
  }
  return [...points.values()];
}
