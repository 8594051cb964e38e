import { reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import { checkLimit } from '../../base/values/row-cap.ts';
import { sameName } from '../../project/names.ts';
import type { Calendar } from '../../time/calendar.ts';
import type { Grain } from '../../time/grain.ts';
import { allowedGrains, chooseGrain } from '../../time/guard.ts';
import { formatInstant } from '../../time/instant.ts';
import { checkTimeZone } from '../../time/zone.ts';
import { refuse } from '../plan/checks.ts';
import { closeRange } from '../time/bounds.ts';
import { differencesOfBuckets } from '../time/bucket-differences.ts';
import { checkLength } from '../time/max-range.ts';
import { baseScope } from '../compile/compile.ts';
import type { TimeRange } from '../compile/scope.ts';
import type { MetricsContext } from '../context.ts';
import type { Report } from '../differences/report.ts';
import { findTimeDimension } from '../plan/fields.ts';
import { planQuery } from '../plan/plan-query.ts';
import type { MetricsQuery } from '../query.ts';
import { checkTimeRange, type ResolvedRange, resolveTimeRange, smallestGrainOf } from '../time/time-range.ts';
import { calendarOf, type ViewDimension } from '../view/view.ts';

/** Plans a query and resolves its time ranges. It reads no data until the whole query has been checked. */
export async function prepareQuery(query: MetricsQuery, context: MetricsContext, report: Report) {
  const { view, policy, settings, connection } = context;
  const { dialect } = connection;
  const usesZone = hasTimeline(query, context) || query.dimensions.some(({ floor }) => floor);
  const calendar = calendarOf(view, checkTimeZone(usesZone ? (query.timeZone ?? 'UTC') : 'UTC'));
  if (usesZone && query.timeZone !== calendar.timeZone && sameName(query.timeZone ?? '', calendar.timeZone))
    report('keyword-case', `"${query.timeZone}"`);
  // `grain: auto` depends on the time range, so such a query is planned twice: to check it, then with its
  // grains.
  const autoGrains = new Map<ViewDimension, Grain>();
  const autoGrain = (dimension: ViewDimension) => {
    const grain = autoGrains.get(dimension) ?? view.smallestGrain;
    autoGrains.set(dimension, grain);
    return grain;
  };
  const planner = { view, policy, dialect, autoGrain, report };
  let plan = planQuery(query, planner);
  const base = baseScope(view, policy, dialect, report);
  checkLimit(query.limit, settings.rowCap);
  if (plan.rawRows && policy.hiddenFields.size > 0) {
    const message = 'raw rows are refused where the policy hides a field';
    context.observer?.(reportOf('raw-rows', view.place));
    throw new SluiceError('denied', `action not allowed: ${message}`, { code: 'access_denied' });
  }

  const ranged = query.timeRange?.timeDimension;
  if (ranged !== undefined) findTimeDimension(planner, ranged);
  const [range, comparisonRange] = await resolveRanges(query, context, calendar);
  if (autoGrains.size > 0) {
    context.observer?.(reportOf('additions', undefined));
    for (const dimension of autoGrains.keys()) {
      const whole = { dimension, start: undefined, end: undefined, precision: undefined };
      const span = range?.dimension === dimension ? range : whole;
      autoGrains.set(dimension, await chooseAutoGrain(context, span, calendar));
    }
    plan = planQuery(query, planner);
  }
  const { approximateComparisons } = settings;
  const scope = { ...base, calendar, range, comparisonRange, approximateComparisons };
  for (const id of differencesOfBuckets(plan, scope, context.now))
    context.observer?.(reportOf(id, undefined));
  return { plan, scope };
}

/** Whether there is a dimension for a time range to be on. Where there is none, Rill ignores the range. */
function hasTimeline({ timeRange }: MetricsQuery, { view }: MetricsContext): boolean {
  return view.timeDimension !== undefined || timeRange?.timeDimension !== undefined;
}

async function resolveRanges(
  query: MetricsQuery,
  context: MetricsContext,
  calendar: Calendar,
): Promise<ResolvedRange[]> {
  const { timeRange, comparisonTimeRange } = query;
  if (!timeRange) return [];
  if (!hasTimeline(query, context)) {
    const message = `the time range is ignored, since "${context.view.name}" has no timeseries; name a time_dimension`;
    context.observer?.({ type: 'warning', message });
    return [];
  }
  const dimension = findTimeDimension(context, timeRange.timeDimension);
  if (findTimeDimension(context, comparisonTimeRange?.timeDimension ?? dimension.name) !== dimension) {
    refuse('a comparison_time_range must be on the same time dimension as the time_range');
  }
  const asked = comparisonTimeRange ? [timeRange, comparisonTimeRange] : [timeRange];
  asked.forEach(checkTimeRange);

  context.observer?.({ type: 'reached', what: 'dimension', place: dimension.place });
  const ranges = [];
  for (const each of asked) {
    const range = await resolveTimeRange(context, each, dimension, calendar);
    context.observer?.({
      type: 'time_range',
      role: ranges.length === 0 ? 'time_range' : 'comparison_time_range',
      dimension: dimension.name,
      ...formatRange(range),
      timeZone: calendar.timeZone,
    });
    await checkLength(context, range, calendar);
    ranges.push(range);
  }
  return ranges;
}

export function formatRange({ start, end }: Pick<TimeRange, 'start' | 'end'>) {
  const format = (instant: number | undefined) =>
    instant === undefined ? undefined : formatInstant(instant);
  return { start: format(start), end: format(end) };
}

/** Picks the grain for `grain: auto`, among those that keep the range under the limit of buckets. */
async function chooseAutoGrain(
  context: MetricsContext,
  range: ResolvedRange,
  calendar: Calendar,
): Promise<Grain> {
  const smallest = smallestGrainOf(context, range.dimension);
  const span = await closeRange(context, range);
  const allowed = allowedGrains(span, smallest, context.settings.maxTimeBuckets, calendar);
  return chooseGrain(allowed, undefined, range.precision);
}
