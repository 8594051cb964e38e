import { namesIn } from '../../sql/tree.ts';
import type { Calendar } from '../../time/calendar.ts';
import type { CompileScope, TimeRange } from '../compile/scope.ts';
import { emptyPlan, usageOfPlan, type PlanUsage, type QueryPlan } from '../plan/plan.ts';
import type { Filter, MetricsQuery } from '../query.ts';
import { calendarOf, type View, type ViewRollup } from '../view/view.ts';

/** What a query, its subqueries and the caller's policy need from whichever table answers. */
export interface QueryNeeds {
  readonly view: View;
  readonly timeZone: string;
  readonly plan: QueryPlan;
  /** The query's time range, followed by its comparison range. */
  readonly ranges: readonly TimeRange[];
  /** Every name in the query's `where` as it is written, be it a dimension, an alias or a measure. */
  readonly namesInWhere: readonly string[];
  /** All that the query reads, also in its spine and its subqueries. */
  readonly usage: PlanUsage;
  /** All that the filters in the caller's extra rules read. */
  readonly ruleUsage: PlanUsage;
  /** The base table's columns that the row filters read, in lower case. */
  readonly policyColumns: readonly string[];
  readonly columnsIn: (sql: string) => string[];
}

export function needsOf(
  query: MetricsQuery,
  plan: QueryPlan,
  { view, calendar, range, comparisonRange, rowFilters, rules, dialect }: CompileScope,
): QueryNeeds {
  const columnsIn = (sql: string) =>
    namesIn(sql, dialect.syntax)
      .map((name) => name.toLowerCase())
      .filter((name) => view.base.columns.has(name));
  return {
    view,
    timeZone: calendar.timeZone,
    plan,
    ranges: [range, comparisonRange].filter((each) => each !== undefined),
    namesInWhere: namesInFilter(query.where),
    usage: usageOfPlan(plan),
    ruleUsage: usageOfPlan({ ...emptyPlan, where: { kind: 'and', conditions: rules } }),
    policyColumns: rowFilters.flatMap(columnsIn),
    columnsIn,
  };
}

function namesInFilter(filter: Filter | undefined): string[] {
  if (filter?.kind === 'name') return [filter.name];
  if (filter?.kind === 'condition') return filter.operands.flatMap(namesInFilter);
  if (filter?.kind !== 'subquery') return [];
  return [filter.dimension.name, ...namesInFilter(filter.where), ...namesInFilter(filter.having)];
}

/** The calendar in which a rollup's buckets were cut. As in Rill, its quarters and years are never fiscal. */
export function rollupCalendar(view: View, rollup: ViewRollup): Calendar {
  return { ...calendarOf(view, rollup.timeZone), firstMonthOfYear: 1 };
}
