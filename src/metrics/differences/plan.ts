// Reports the differences from Rill that a query shows by its shape, whatever the data.
import { totalsPlan } from '../compile/totals.ts';
import { isWholeList } from '../plan/field-types.ts';
import { operandsOf, predicatesOf, type QueryPlan, subqueriesOf, usageOfPlan } from '../plan/plan.ts';
import type { MetricsQuery } from '../query.ts';
import { withInputs } from '../view/view.ts';
import { reportEngineFaults } from './engine.ts';
import { reportLeaderboardSort } from './paging.ts';
import type { Review } from './report.ts';

export function reportShape(query: MetricsQuery, review: Review): void {
  const { plan, report } = review;
  const hasEmptySelect = plan.rawRows ? query.useDisplayNames : plan.spine && plan.groupings.length === 0;
  if (hasEmptySelect) report('empty-select');
  if (query.timeRange && query.comparisonTimeRange) {
    if (query.timeRange.timeDimension !== query.comparisonTimeRange.timeDimension) report('comparison-range');
  }
  reportComparisonTime(query, review);
  reportLeaderboardSort(review);
  reportPercents(review);
  reportWindows(review);
  reportEngineFaults(query, review);
}

function reportComparisonTime(query: MetricsQuery, { plan, view, settings, report }: Review): void {
  for (const metric of usageOfPlan(plan).metrics) {
    if (metric.kind !== 'comparison_time') continue;
    const { dimension, grain } = metric.grouping;
    const ranged = query.comparisonTimeRange?.timeDimension ?? dimension.name;
    if (!grain || dimension !== view.timeDimension || ranged !== dimension.name) report('comparison-time');
  }
  const sortsByIt = plan.sort.length === 1 && plan.sort[0]?.output.field.kind === 'comparison_time';
  if (sortsByIt && settings.approximateComparisons) report('comparison-time');
}

/** Rill reads the totals with a second query, which has the same `where` but no dimensions. */
function reportPercents({ plan, report }: Review): void {
  const hasPercent = ({ metrics }: QueryPlan) => metrics.some(({ kind }) => kind === 'percent_of_total');
  if (subqueriesOf(plan).some(hasPercent)) report('percent-limits');
  if (!hasPercent(plan)) return;

  const percents = plan.outputs.filter(({ field }) => field.kind === 'percent_of_total');
  if (new Set(percents.map(({ field }) => field.key)).size < percents.length) report('percent-limits');
  for (const operand of predicatesOf(plan.where).flatMap(operandsOf)) {
    if (operand.kind === 'grouping' && operand.grain)
      report(operand.alias === operand.dimension.name ? 'percent-floor' : 'percent-limits');
  }
  for (const predicate of predicatesOf(totalsPlan(plan).where)) {
    const [, other] = operandsOf(predicate);
    const isRefused =
      predicate.kind === 'in_subquery' ? isWholeList(predicate.subject) : other && isWholeList(other);
    if (isRefused) report('list-subquery');
  }
}

function reportWindows({ plan, dialect, report }: Review): void {
  const measures = usageOfPlan(plan).metrics.flatMap((metric) => ('measure' in metric ? metric.measure : []));
  for (const { name, place, window } of withInputs(measures)) {
    if (window && !window.partition && (window.frame !== undefined || (window.order?.length ?? 0) > 0))
      report('window-unpartitioned', `the measure "${name}"`, place);
    const sortsBack = plan.sort.some(({ output, desc }) => desc && output.field.kind === 'grouping');
    if (window && sortsBack && dialect.rill.keepsWindowOrder)
      report('druid-window-order', `the measure "${name}"`);
  }
}
