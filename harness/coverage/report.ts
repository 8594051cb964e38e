// What `--coverage` finds, as plain data. Every path is absolute, and is the user's own: a file of the
// project folder, or the suite for files that are written inside it.
import type { Place } from '../../src/base/index.ts';
import { count } from '../text/wording.ts';

export interface CoverageReport {
  /** Sorted by path. */
  readonly files: readonly FileCoverage[];
  /** Every test that ran. Items point into this list, since most tests reach many of them. */
  readonly tests: readonly TestName[];
  /** The kinds that the project has, in the order of `coverageKinds`. */
  readonly kinds: readonly (CoverageTally & { readonly kind: CoverageKind; readonly inTotal: boolean })[];
  /** The models that no test ran, because a fixture took the place of each. The total need not count them. */
  readonly notTested: readonly { readonly model: string; readonly place: Place }[];
  readonly total: CoverageTally;
}

export interface TestName {
  /** Such as `total [duckdb]`. */
  readonly title: string;
  readonly place: Place;
}

export interface FileCoverage {
  readonly path: string;
  readonly source: string;
  /** Sorted by line. A line can have several. */
  readonly items: readonly CoverageItem[];
  readonly total: CoverageTally;
}

export const coverageKinds = [
  'policy',
  'measure',
  'dimension',
  'view',
  'rollup',
  'model',
  'api',
  'branch',
  'dashboard',
  'alert',
] as const;

export type CoverageKind = (typeof coverageKinds)[number];

/** These count in the total only on request, so that a project's `--min-coverage` does not rise or fall with them. */
export const dashboardCoverageKinds: readonly CoverageKind[] = ['dashboard', 'alert'];

export const kindLabels: Record<CoverageKind, string> = {
  policy: 'policy outcomes',
  measure: 'measures',
  dimension: 'dimensions',
  view: 'metrics views',
  rollup: 'rollups',
  model: 'models',
  api: 'APIs',
  branch: 'template branches',
  dashboard: 'dashboard policies',
  alert: 'alert outcomes',
};

/** The sentence that qualifies a total which leaves models out. */
export function notTestedSummary({ notTested: { length } }: CoverageReport): string {
  return `${count(length, 'model')} not tested: a fixture takes the place of ${length === 1 ? 'the whole model' : 'each'}`;
}

export interface CoverageItem {
  readonly kind: CoverageKind;
  readonly line: number;
  /** `measure sales.revenue`, `row filter of sales`, `{{ if .args.country }}`. */
  readonly subject: string;
  /** For a policy: `allowed`, `denied`, `filtered`, `unfiltered`, `hidden`, `shown`. For a branch: `true`, `false`. For an alert: `fired`, `quiet`. */
  readonly outcome?: string | undefined;
  /** Indexes into the report's `tests`. Empty where no test reached it. */
  readonly reachedBy: readonly number[];
}

export interface CoverageTally {
  readonly reached: number;
  readonly total: number;
  /** From 0 to 100, rounded down to a tenth. 100 where there is nothing to reach. */
  readonly percent: number;
}
