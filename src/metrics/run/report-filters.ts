import type { CompileScope } from '../compile/scope.ts';
import type { MetricsContext } from '../context.ts';
import type { QueryPlan } from '../plan/plan.ts';

/** Reports each row filter that would break Rill's SQL for this query. */
export function reportFilterFaults(plan: QueryPlan, scope: CompileScope, context: MetricsContext): void {
  for (const report of context.policy.filterFaults ?? []) {
    if (report.difference !== 'row-filter-comment' || !endsAtItsFilter(plan, scope)) context.observer?.(report);
  }
}

/** Whether nothing that matters follows the row filter in the SQL, as in a plain total. */
function endsAtItsFilter(plan: QueryPlan, { range, rowFilters, rules }: CompileScope): boolean {
  const { groupings, metrics, where, having, spine, rawRows, limit, offset } = plan;
  return (
    ![range, where, having, spine, rawRows, limit === 0, offset].some(Boolean) &&
    groupings.length === 0 &&
    rowFilters.length + rules.length === 1 &&
    metrics.every((each) => ('measure' in each ? each.kind === 'measure' && each.measure.depth === 0 : true))
  );
}
