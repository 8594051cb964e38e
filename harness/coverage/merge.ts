import { percentOf } from '../text/score.ts';
import { groupBy } from '../../src/base/index.ts';
import type { CoverageId } from './project/testable-project.ts';
import type { RecordedPoint, SuiteCoverage } from './record.ts';
import {
  coverageKinds,
  dashboardCoverageKinds,
  type CoverageKind,
  type CoverageItem,
  type CoverageReport,
  type CoverageTally,
  type TestName,
} from './report.ts';

/** Adds up the coverage of several suites. A point is reached if a test of any suite reaches it. */
export function mergeCoverage(suites: readonly SuiteCoverage[], countDashboards = false): CoverageReport {
  let tests: TestName[] = [];
  const merged = new Map<CoverageId, RecordedPoint>();
  for (const suite of suites) {
    for (const point of suite.points) {
      const known = merged.get(point.coverageId);
      merged.set(point.coverageId, {
        ...point,
        optional: Boolean(point.optional || known?.optional),
        replacedModel: point.replacedModel ?? known?.replacedModel,
        reachedBy: [...(known?.reachedBy ?? []), ...point.reachedBy.map((index) => index + tests.length)],
      });
    }
    tests = tests.concat(suite.tests);
  }

  const points = [...merged.values()].filter(({ optional, reachedBy }) => !optional || reachedBy.length > 0);
  const sources = new Map(suites.flatMap((suite) => Object.entries(suite.sources)));
  const byPath = groupBy(points, ({ place }) => place.path);
  const files = [...byPath.keys()].sort().map((path) => {
    const items = (byPath.get(path) ?? []).map(itemOf).sort((a, b) => a.line - b.line);
    return { path, source: sources.get(path) ?? '', items, total: tallyOf(items) };
  });
  const counts = (kind: CoverageKind) => countDashboards || !dashboardCoverageKinds.includes(kind);
  const kinds = coverageKinds
    .map((kind) => ({
      kind,
      inTotal: counts(kind),
      ...tallyOf(points.filter((point) => point.kind === kind)),
    }))
    .filter(({ total }) => total > 0);
  const notTested = [...merged.values()].flatMap(({ replacedModel: model, place, reachedBy }) =>
    model === undefined || reachedBy.length > 0 ? [] : { model, place },
  );
  return { files, tests, kinds, notTested, total: tallyOf(points.filter(({ kind }) => counts(kind))) };
}

function itemOf({ kind, place, subject, outcome, reachedBy }: RecordedPoint): CoverageItem {
  return { kind, line: place.line, subject, outcome, reachedBy };
}

function tallyOf(items: readonly Pick<CoverageItem, 'reachedBy'>[]): CoverageTally {
  const reached = items.filter(({ reachedBy }) => reachedBy.length > 0).length;
  return { reached, total: items.length, percent: percentOf(reached, items.length) };
}
