import type { Dialect, TimeShift } from '../../sql/dialect.ts';
import type { Select } from '../../sql/tree.ts';
import type { Calendar } from '../../time/calendar.ts';
import type { PlannedCondition, QueryPlan } from '../plan/plan.ts';
import type { View, ViewDimension, ViewTable } from '../view/view.ts';

/** `[start, end)` on one time dimension; either end may be open. */
export interface TimeRange {
  readonly dimension: ViewDimension;
  readonly start: number | undefined;
  readonly end: number | undefined;
}

/** What all the SELECTs of one statement share: the view, the table, the policy and the time ranges. */
export interface CompileScope {
  readonly view: View;
  readonly dialect: Dialect;
  readonly calendar: Calendar;
  /** The base table, or the rollup that stands in for it. */
  readonly source: ViewTable;
  readonly rowFilters: readonly string[];
  readonly rules: readonly PlannedCondition[];
  readonly range: TimeRange | undefined;
  readonly comparisonRange: TimeRange | undefined;
  /** A rollup's cross-check sets this to narrow every scan, without moving the buckets. */
  readonly period: TimeRange | undefined;
  readonly approximateComparisons: boolean;
  /** Compiles a subquery in a filter. It is passed in because importing it would make a circle. */
  readonly compile: (plan: QueryPlan, scope: CompileScope) => Select;
}

/** One of the two periods that a query may aggregate. */
export interface ComparisonSide {
  readonly range: TimeRange | undefined;
  /** For the comparison period, this moves its times to the same positions in the base period. */
  readonly shift?: TimeShift | undefined;
}
