// Reports the differences from Rill that a query shows by its shape, whatever the data.
import type { MeasureWindow } from '../../project/metrics-view.ts';
import { windowKeys } from '../compile/measure.ts';
import { totalsPlan } from '../compile/totals.ts';
import { isWholeList } from '../plan/field-types.ts';
import {
  isComparison,
  measuresOf,
  operandsOf,
  predicatesOf,
  type QueryPlan,
  subqueriesOf,
  usageOfPlan,
} from '../plan/plan.ts';
import type { MetricsQuery } from '../query.ts';
import { countsDistinct } from './approximation.ts';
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

function reportWindows(review: Review): void {
  const { plan, dialect, report } = review;
  for (const { name, place, window } of measuresOf(usageOfPlan(plan).metrics)) {
    if (window && !window.partition && (window.frame !== undefined || (window.order?.length ?? 0) > 0))
      report('window-unpartitioned', `the measure "${name}"`, place);
    if (window && dialect.rill.keepsWindowOrder && undoesSort(window, review))
      report('druid-window-order', `the measure "${name}"`);
  }
}

/** Rill sorts below a window where it can, and the engine then skips the same sort above the window. */
function undoesSort(window: MeasureWindow, { plan, view }: Review): boolean {
  const { groupings, sort, metrics } = plan;
  if (plan.having || plan.pivotOn.length > 0 || metrics.some(isComparison)) return false;
  const sortedBy = sort.flatMap(({ output: { field } }) => (field.kind === 'grouping' ? [] : field));
  if (measuresOf(sortedBy).some((measure) => measure.window)) return false;
  if (sortedBy.some(({ kind }) => kind === 'count_distinct') || measuresOf(sortedBy).some(countsDistinct))
    return true;

  const order = windowKeys(view, window, groupings);
  const partition = groupings.filter(
    (each) => window.partition && !order.some((key) => key.grouping === each),
  );
  const keys = [...partition.map((grouping) => ({ grouping, desc: false })), ...order];
  return keys.some(({ grouping, desc }, index) => {
    const asked = sort[index];
    return asked !== undefined && (asked.output.field.key !== grouping.key || asked.desc !== Boolean(desc));
  });
}
