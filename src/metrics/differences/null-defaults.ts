// Reports where Rill would leave out a measure's `treat_nulls_as`.
import { sortedSide } from '../compile/comparison.ts';
import { isComparison, measureMetric, type Metric, type QueryPlan } from '../plan/plan.ts';
import { type ViewMeasure, withInputs } from '../view/view.ts';
import type { DataReview } from './report.ts';

export async function reportNullDefaults(review: DataReview): Promise<void> {
  const { plan, report } = review;
  const count: Metric = { kind: 'count', key: '__count' };
  // Only a row that the base lacks has no count.
  if (losesDefaultInJoin(review) && (await isEverNull(review, count))) report('nulls-as-comparison');

  for (const measure of readWithoutDefault(plan)) {
    const bare = measureMetric({ ...measure, name: '__bare', treatNullsAs: undefined });
    if (await isEverNull(review, bare)) report('nulls-as-order', `the measure "${measure.name}"`);
  }
}

/** On a row that only the comparison has, the base's value stays NULL unless it is selected after the join is made. */
function losesDefaultInJoin({ plan, settings }: DataReview): boolean {
  const { metrics, groupings } = plan;
  const joinedAt = metrics.findIndex(isComparison);
  if (joinedAt < 0 || groupings.length === 0) return false;
  if (settings.approximateComparisons && sortedSide(plan) === 'base') return false;
  return metrics.some((metric, index) => {
    if (!('measure' in metric) || metric.measure.treatNullsAs === undefined) return false;
    const { kind } = metric;
    return kind === 'measure' ? index < joinedAt : kind === 'comparison_delta' || kind === 'comparison_ratio';
  });
}

/**
 * A measure that is selected after a derived measure or a comparison gets its default only in the outermost
 * SELECT. A later measure that reads it then finds it in a layer below, where it has none.
 */
function readWithoutDefault({ metrics }: QueryPlan): ViewMeasure[] {
  const isLayered = (metric: Metric) => isComparison(metric) || readBy(metric).length > 0;
  return metrics.flatMap((metric, index) => {
    if (metric.kind !== 'measure' || metric.measure.treatNullsAs === undefined) return [];
    const [earlier, later] = [metrics.slice(0, index), metrics.slice(index + 1)];
    const isRead = later.some((each) => readBy(each).includes(metric.measure));
    return isRead && earlier.some(isLayered) ? metric.measure : [];
  });
}

/** The measures that a metric is computed from, on the base's side. */
function readBy(metric: Metric): ViewMeasure[] {
  if (!('measure' in metric)) return [];
  if (metric.kind === 'measure' || metric.kind === 'comparison_value')
    return withInputs(metric.measure.inputs);
  return withInputs([metric.measure]);
}

async function isEverNull({ plan, scope, ask }: DataReview, field: Metric): Promise<boolean> {
  const keepsOneSide = scope.approximateComparisons && sortedSide(plan) !== undefined;
  const { rows } = await ask({
    ...plan,
    metrics: [...plan.metrics.filter(({ key }) => key !== field.key), field],
    outputs: [{ name: field.key, label: field.key, field }],
    pivotOn: [],
    having: undefined,
    // The rows that are off the page matter only where Rill may put them on it.
    ...(keepsOneSide ? {} : { sort: [], limit: undefined, offset: undefined }),
  });
  return rows.some(([value]) => value === null);
}
