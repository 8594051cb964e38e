import type { Dialect, TimeShift } from '../../sql/dialect.ts';
import { sql, type Select, type Expression } from '../../sql/tree.ts';
import type { Calendar } from '../../time/calendar.ts';
import type { PlannedCondition, QueryPlan } from '../plan/plan.ts';
import type { View, ViewDimension, ViewTable } from '../view/view.ts';
import type { Grain } from '../../time/grain.ts';
import { formatInstant } from '../../time/instant.ts';
import type { LogicalType } from '../../base/values/result.ts';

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
  readonly source: ViewTable;
  readonly rowFilters: readonly string[];
  readonly rules: readonly PlannedCondition[];
  readonly range: TimeRange | undefined;
  readonly comparisonRange: TimeRange | undefined;
  /** A rollup's cross-check sets this to narrow every scan, without moving the buckets. */
  readonly period: TimeRange | undefined;
  readonly approximateComparisons: boolean;
  /** Set to find out whether the engine refuses the filters' values as Rill sends them. */
  readonly sendsOriginals?: boolean;
  /** Compiles a subquery in a filter. It is passed in because importing it would make a circle. */
  readonly compile: (plan: QueryPlan, scope: CompileScope) => Select;
}

/** One of the two periods that a query may aggregate. */
export interface ComparisonSide {
  readonly range: TimeRange | undefined;
  /** For the comparison period, this moves its times to the same positions in the base period. */
  readonly shift?: TimeShift | undefined;
}

/** Writes an instant as SQL. By default its microseconds are read from the fraction of `instant`. */
export function instantLiteral(instant: number, dialect: Dialect, microseconds?: number): Expression {
  return dialect.timestamp(formatInstant(instant, microseconds).slice(0, -1).replace('T', ' '));
}

/** A value as a query selects it: floored if it has a grain, and moved if it has a shift. */
export function shiftedTime(
  { dialect, calendar }: CompileScope,
  value: Expression,
  type: LogicalType,
  grain: Grain | undefined,
  shift: TimeShift | undefined,
): Expression {
  if (grain) return dialect.floorTime(value, grain, calendar, shift);
  if (!shift) return value;
  // A time without a grain is shifted by a count of milliseconds.
  const moved = dialect.addMilliseconds(dialect.asTimestamp(value), shift.count);
  return type.kind === 'date' ? sql`CAST(${moved} AS DATE)` : moved;
}
