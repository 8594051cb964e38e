import { percentOf } from '../text/percent.ts';
import type { Mark } from './project/reach.ts';
import type { SuiteCoverage } from './record.ts';
import {
  coverageKinds,
  type CoverageItem,
  type CoverageReport,
  type Tally,
  type TestName,
} from './report.ts';

/** Suites over one project add up: what any of them reaches is reached. */
export function mergeCoverage(suites: readonly SuiteCoverage[]): CoverageReport {
  let tests: TestName[] = [];
  const merged = new Map<Mark, SuiteCoverage['targets'][number]>();
  for (const suite of suites) {
    for (const target of suite.targets) {
      const known = merged.get(target.mark);
      merged.set(target.mark, {
        ...target,
        optional: Boolean(target.optional || known?.optional),
        reachedBy: [...(known?.reachedBy ?? []), ...target.reachedBy.map((index) => index + tests.length)],
      });
    }
    tests = tests.concat(suite.tests);
  }

  const targets = [...merged.values()].filter(({ optional, reachedBy }) => !optional || reachedBy.length > 0);
  const sources = new Map(suites.flatMap((suite) => Object.entries(suite.sources)));
  const files = [...new Set(targets.map(({ place }) => place.path))].sort().map((path) => {
    const items = targets
      .filter(({ place }) => place.path === path)
      .map(({ kind, place, subject, outcome, reachedBy }) => ({
        kind,
        line: place.line,
        subject,
        outcome,
        reachedBy,
      }))
      .sort((a, b) => a.line - b.line);
    return { path, source: sources.get(path) ?? '', items, total: tallyOf(items) };
  });
  const kinds = coverageKinds
    .map((kind) => ({ kind, ...tallyOf(targets.filter((target) => target.kind === kind)) }))
    .filter(({ total }) => total > 0);
  return { files, tests, kinds, total: tallyOf(targets) };
}

function tallyOf(items: readonly Pick<CoverageItem, 'reachedBy'>[]): Tally {
  const reached = items.filter(({ reachedBy }) => reachedBy.length > 0).length;
  return { reached, total: items.length, percent: percentOf(reached, items.length) };
}
