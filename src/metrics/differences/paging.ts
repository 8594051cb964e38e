// Rill nests one SELECT for each step of derived measures, and moves a sorted page down through those layers.
// That changes the answer wherever a layer above the page needs the rows that the page left out.
import type { MeasureWindow } from '../../project/metrics-view.ts';
import { sortedSide } from '../compile/comparison.ts';
import { windowKeys } from '../compile/measure.ts';
import { isComparison, measuresOf, type Metric, type QueryPlan } from '../plan/plan.ts';
import type { Review } from './report.ts';

/** A column in one of Rill's layers. It is computed there if it has inputs, and otherwise passed up from below. */
interface LayerColumn {
  readonly name: string;
  readonly inputs: readonly LayerColumn[];
  readonly expression?: string;
  readonly window?: MeasureWindow | undefined;
}

/** What only running the query shows. */
export interface PageFacts {
  /** Whether the limit or the offset may have left rows out. */
  readonly isCut: boolean;
  /** Whether Rill takes its short cut for leaderboards, which depends on the types and the rows. */
  readonly isLeaderboard: boolean;
}

export function reportPaging(review: Review, { isCut, isLeaderboard }: PageFacts): void {
  const { plan, settings } = review;
  if (plan.pivotOn.length > 0 || plan.sort.length === 0) return;
  if (isLeaderboard) reportLeaderboard(review);
  else reportNarrowedSide(review);
  if (!isCut) return;

  const side = sortedSide(plan);
  if (isLeaderboard) reportMovedPage(review, fetchedMetrics(plan).flatMap(columnsOf), 0);
  else if (plan.having) return;
  else if (!plan.metrics.some(isComparison)) reportMovedPage(review, plan.metrics.flatMap(columnsOf), 0);
  else if (side === 'base' && settings.approximateComparisons)
    reportMovedPage(review, plan.metrics.flatMap(columnsOf), 1);
}

/** The side that Rill fetches first, if the query has the shape for its short cut. */
export function leaderboardSide({ plan, settings }: Review): 'base' | 'comparison' | undefined {
  const { limit, groupings, sort } = plan;
  if (limit === undefined || limit > settings.twoPhaseLimit || groupings.length !== 1) return undefined;
  return sort[0]?.output.field.kind === 'percent_of_total' ? undefined : sortedSide(plan);
}

/** The short cut fetches only the selected measures that are neither comparisons nor percents. */
export function fetchedMetrics({ outputs }: QueryPlan): Metric[] {
  return outputs.flatMap(({ field }) =>
    field.kind === 'grouping' || field.kind === 'percent_of_total' || isComparison(field) ? [] : field,
  );
}

/** Reports a sort that the short cut fails on before it has seen any row. */
export function reportLeaderboardSort(review: Review): void {
  const field = review.plan.sort[0]?.output.field;
  if (field?.kind !== 'comparison_value' || !leaderboardSide(review)) return;
  if (!isFetched(review.plan, field.measure.name)) review.report('leaderboard');
}

function isFetched(plan: QueryPlan, key: string): boolean {
  return fetchedMetrics(plan).some((metric) => metric.key === key);
}

function reportLeaderboard(review: Review): void {
  const { plan, settings, report } = review;
  const fetchesBase = leaderboardSide(review) === 'base';
  const comparisons = plan.metrics.filter(isComparison);
  const needed = fetchesBase
    ? plan.metrics.filter(({ kind }) => kind !== 'comparison_value').flatMap(columnsOf)
    : comparisons.flatMap(columnsOf);
  if (needed.some(({ name }) => !isFetched(plan, name))) return report('leaderboard');

  const otherSide = (fetchesBase ? comparisons : plan.metrics).flatMap(columnsOf);

  if (!settings.approximateComparisons || otherSide.some(({ window }) => window)) report('leaderboard-rows');
}

function reportNarrowedSide({ plan, settings, report }: Review): void {
  const side = settings.approximateComparisons && settings.narrowsComparisons && sortedSide(plan);
  if (!side || plan.groupings.length === 0) return;
  const otherSide = side === 'base' ? plan.metrics.filter(isComparison) : plan.metrics;
  if (measuresOf(otherSide).some(({ window }) => window)) report('comparison-cte');
}

/** The column that a metric needs in the top layer of its side. */
function columnsOf(metric: Metric): LayerColumn[] {
  if (metric.kind === 'comparison_time') return [];
  if (metric.kind === 'percent_of_total') return [{ name: metric.key, inputs: [metric.measure] }];
  return ['measure' in metric ? metric.measure : { name: metric.key, inputs: [] }];
}

/** `movesSoFar` counts the layers that the page has already passed to reach `top`. */
function reportMovedPage(review: Review, top: readonly LayerColumn[], movesSoFar: number): void {
  const { plan, report } = review;
  const sortedBy = plan.sort.map(({ output }) => output.field);
  const sortColumns = sortedBy.flatMap((field) => (field.kind === 'grouping' ? [] : columnsOf(field)));
  let moves = movesSoFar;
  for (let layer = top; layer.some(isComputed); moves++) {
    const below = [...new Set(layer.flatMap((column) => (isComputed(column) ? column.inputs : [column])))];
    if (!sortColumns.every(({ name }) => below.some((column) => column.name === name))) break;
    if (layer.some((column) => isComputed(column) && looksPastPage(review, column))) report('window-limit');
    layer = below;
  }

  const { spine, groupings, limit, offset } = plan;
  if (spine && sortColumns.length === 0 && (spine.kind === 'where' || groupings.length > 1)) {
    moves++;
    if (spine.kind === 'time' && !sortedBy.some(({ key }) => key === spine.grouping.key))
      report('spine-limit');
  }
  if (moves > 1 && offset && limit !== 0) report('lost-offset');
}

function isComputed({ inputs }: LayerColumn): boolean {
  return inputs.length > 0;
}

/** A window that only looks back is safe on a first page that is sorted in the window's own order. */
function looksPastPage({ plan, view }: Review, { window, expression = '' }: LayerColumn): boolean {
  if (!window) return false;
  const looksAhead = /\b(following|lead|ntile|percent_rank|cume_dist)\b/i.test(
    `${expression} ${window.frame}`,
  );
  const order = windowKeys(view, window, plan.groupings);
  if (looksAhead || plan.offset || !window.partition || order.length === 0) return true;
  const sort = plan.sort.filter(
    ({ output: { field } }) =>
      field.kind !== 'grouping' || order.some(({ grouping }) => grouping.key === field.key),
  );
  return order.some(
    ({ grouping, desc }, index) =>
      sort[index]?.output.field.key !== grouping.key || sort[index].desc !== desc,
  );
}
