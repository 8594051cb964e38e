import { namesIn } from '../../sql/tree.ts';
import type { Calendar } from '../../time/calendar.ts';
import type { Grain } from '../../time/grain.ts';
import { sameZone } from '../../time/zone.ts';
import type { CompileScope, TimeRange } from '../compile/scope.ts';
import { filteredDimensions, predicatesOf, usageOfPlan } from '../plan/plan.ts';
import type { Metric, QueryPlan, Predicate } from '../plan/plan.ts';
import { calendarOf, type View, type ViewDimension, type ViewRollup } from '../view/view.ts';

/** What a query, its subqueries and the caller's policy need from whichever table answers. */
export interface QueryNeeds {
  readonly view: View;
  readonly timeZone: string;
  readonly rawRows: boolean;
  /** The query's time range, followed by its comparison range. */
  readonly ranges: readonly TimeRange[];
  /** The grains at which the view's time dimension is selected. */
  readonly grains: readonly Grain[];
  readonly selected: readonly { readonly dimension: ViewDimension; readonly floored: boolean }[];
  readonly filters: readonly Predicate[];
  readonly metrics: readonly Metric[];
  /** The base table's columns that the row filters read, in lower case. */
  readonly policyColumns: readonly string[];
  readonly policyDimensions: readonly ViewDimension[];
  readonly columnsIn: (sql: string) => string[];
}

export function needsOf(
  plan: QueryPlan,
  { view, calendar, range, comparisonRange, rowFilters, rules, dialect }: CompileScope,
): QueryNeeds {
  const { groupings, metrics, predicates } = usageOfPlan(plan);
  const unfloored: Grain =
    view.timeDimension?.valueType.kind === 'date' && sameZone(calendar.timeZone, 'UTC')
      ? 'day'
      : 'millisecond';
  const columnsIn = (sql: string) =>
    namesIn(sql, dialect.syntax)
      .map((name) => name.toLowerCase())
      .filter((name) => view.base.columns.has(name));
  return {
    view,
    timeZone: calendar.timeZone,
    rawRows: plan.rawRows,
    ranges: [range, comparisonRange].filter((each) => each !== undefined),
    grains: groupings
      .filter((each) => each.dimension === view.timeDimension)
      .map((each) => each.grain ?? unfloored),
    selected: groupings
      .filter((each) => each.dimension !== view.timeDimension)
      .map(({ dimension, grain }) => ({ dimension, floored: grain !== undefined })),
    filters: predicates,
    metrics,
    policyColumns: rowFilters.flatMap(columnsIn),
    policyDimensions: rules.flatMap(predicatesOf).flatMap(filteredDimensions),
    columnsIn,
  };
}

export function rollupCalendar(view: View, rollup: ViewRollup): Calendar {
  return calendarOf(view, rollup.timeZone);
}
