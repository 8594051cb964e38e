import { reportOf } from '../../base/differences/register.ts';
import type { CompileScope } from '../compile/scope.ts';
import type { MetricsContext } from '../context.ts';
import { operandsOf, predicatesOf, usageOfPlan, type QueryPlan } from '../plan/plan.ts';
import { readsBareColumn } from '../view/refusals.ts';

/** Reports each row filter that would break Rill's SQL for this query. */
export function reportFilterFaults(plan: QueryPlan, scope: CompileScope, context: MetricsContext): void {
  for (const report of context.policy.filterFaults ?? []) {
    if (report.difference !== 'row-filter-comment' || !endsAtItsFilter(plan, scope))
      context.observer?.(report);
  }
  const { dialect, rowFilters } = scope;
  for (const { dimension } of usageOfPlan(plan).groupings) {
    const { name, unnest, place } = dimension;
    const isAmbiguous =
      unnest && !dialect.aliasesShadowColumns && context.view.base.columns.has(name.toLowerCase());
    if (isAmbiguous && rowFilters.some((filter) => readsBareColumn(filter, name, dialect.syntax)))
      context.observer?.(reportOf('unnest-row-filter', place));
  }
  const hasMark = dialect.rill.bindsQuotedQuestionMarks && rowFilters.some((each) => /(?<!\\)\?/.test(each));
  if (!hasMark || !hasParameters(plan, scope)) return;
  const rule = context.view.security?.find((each) => 'sql' in each && each.sql.text.includes('?'));
  context.observer?.(reportOf('question-mark', rule?.place, 'the row filter'));
}

/** Rill's driver looks for a `?` only in a statement that has values to bind. */
function hasParameters(plan: QueryPlan, { range, rules }: CompileScope): boolean {
  const operands = [...usageOfPlan(plan).predicates, ...rules.flatMap(predicatesOf)].flatMap(operandsOf);
  return (
    (range?.start ?? range?.end) !== undefined ||
    operands.some((each) => each.kind === 'time' || (each.kind === 'value' && each.value !== null))
  );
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
