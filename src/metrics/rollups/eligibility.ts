import { compareGrains, type Grain, grainLength } from '../../time/grain.ts';
import { formatInstant, type InstantRange } from '../../time/instant.ts';
import { offsetsBetween, sameZone } from '../../time/zone.ts';
import { isBucketStart } from '../time/buckets.ts';
import { filteredDimensions, type Predicate } from '../plan/plan.ts';
import type { ViewRollup } from '../view/view.ts';
import { type QueryNeeds, rollupCalendar } from './query-needs.ts';

export type RejectionReason =
  | 'raw_rows'
  | 'non_primary_time_dimension'
  | 'grain_not_derivable'
  | 'timezone_mismatch'
  | 'start_not_aligned'
  | 'end_not_aligned'
  | 'dimension_missing'
  | 'time_dimension_missing'
  | 'where_dimension_missing'
  | 'measure_missing'
  | 'computed_measure'
  | 'policy_column_missing'
  | 'start_not_covered'
  | 'end_not_covered'
  | 'outranked';

export interface RollupRejection {
  readonly reason: RejectionReason;
  readonly detail: string;
  /** Rill has no such check, and would let the rollup serve. */
  readonly sluiceOnly?: true;
}

type Check = (rollup: ViewRollup, needs: QueryNeeds) => RollupRejection | undefined;

/** Finds the first reason why a rollup cannot serve a query, whatever rows the tables hold. */
export function findIneligibility(rollup: ViewRollup, needs: QueryNeeds): RollupRejection | undefined {
  for (const check of checks) {
    const rejection = check(rollup, needs);
    if (rejection) return rejection;
  }
  return undefined;
}

const checkQueryKind: Check = (_rollup, { rawRows, ranges, view }) => {
  if (rawRows) return { reason: 'raw_rows', detail: 'the query asks for the underlying rows' };
  const other = ranges.find((range) => range.dimension !== view.timeDimension);
  if (!other) return undefined;
  return { reason: 'non_primary_time_dimension', detail: `the time range is on "${other.dimension.name}"` };
};

const checkGrain: Check = (rollup, { grains }) => {
  const derivable = (wanted: Grain) =>
    rollup.grain === 'week' ? wanted === 'week' : compareGrains(rollup.grain, wanted) <= 0;
  const wanted = grains.find((each) => !derivable(each));
  return (
    wanted && { reason: 'grain_not_derivable', detail: `${wanted}s cannot be made from ${rollup.grain}s` }
  );
};

const checkZone: Check = (rollup, needs) => {
  if (compareGrains(rollup.grain, 'day') >= 0 && !sameZone(rollup.timeZone, needs.timeZone)) {
    const detail = `its ${rollup.grain}s are in ${rollup.timeZone}, and the query is in ${needs.timeZone}`;
    return { reason: 'timezone_mismatch', detail };
  }
  const spans = needs.ranges.flatMap(({ start, end }) =>
    start === undefined || end === undefined ? [] : [{ start, end }],
  );
  return spans.map((span) => cutByZone(rollup, needs, span)).find(Boolean);
};

/** Rejects a rollup whose buckets the query's zone would split, as +05:30 splits those of an hourly one. */
export function cutByZone(
  rollup: ViewRollup,
  { grains, timeZone }: QueryNeeds,
  { start, end }: InstantRange,
): RollupRejection | undefined {
  if (grains.length === 0 || compareGrains(rollup.grain, 'day') >= 0 || sameZone(rollup.timeZone, timeZone))
    return undefined;
  const offsets = [timeZone, rollup.timeZone].flatMap((each) => offsetsBetween(start, end, each));
  if (offsets.every((offset) => (offset - (offsets[0] ?? 0)) % grainLength[rollup.grain] === 0))
    return undefined;
  const detail = `${timeZone} is not a whole number of ${rollup.grain}s from ${rollup.timeZone}`;
  return { reason: 'timezone_mismatch', detail, sluiceOnly: true };
}

const checkStart: Check = (rollup, { ranges, view }) => {
  for (const range of ranges) {
    if (range.start === undefined || isBucketStart(range.start, rollup.grain, rollupCalendar(view, rollup)))
      continue;
    return {
      reason: 'start_not_aligned',
      detail: `${formatInstant(range.start)} is inside one of its ${rollup.grain}s`,
    };
  }
  return undefined;
};

const checkDimensions: Check = (rollup, needs) => {
  const missing = needs.selected.find(({ dimension }) => !rollup.dimensions.has(dimension.name));
  if (!missing) return undefined;
  const detail = `it lacks the dimension "${missing.dimension.name}"`;
  return { reason: missing.floored ? 'time_dimension_missing' : 'dimension_missing', detail };
};

const checkFilters: Check = (rollup, { filters, view }) => {
  // Only `>=` and `<` at the start of a bucket keep or drop each bucket whole.
  const keepsBucketsWhole = (filter: Predicate) =>
    filter.kind === 'compare' &&
    (filter.op === 'gte' || filter.op === 'lt') &&
    filter.other.kind === 'time' &&
    filter.other.microseconds === 0 &&
    isBucketStart(filter.other.instant, rollup.grain, rollupCalendar(view, rollup));

  for (const filter of filters) {
    for (const dimension of filteredDimensions(filter)) {
      const isTime = dimension === view.timeDimension;
      if (isTime ? keepsBucketsWhole(filter) : rollup.dimensions.has(dimension.name)) continue;
      const detail = isTime
        ? `the filter on "${dimension.name}" would cut its ${rollup.grain}s`
        : `it lacks the dimension "${dimension.name}", which the filter reads`;
      return { reason: 'where_dimension_missing', detail };
    }
  }
  return undefined;
};

const checkMeasures: Check = (rollup, { metrics, columnsIn }) => {
  for (const metric of metrics) {
    if (metric.kind === 'count' || metric.kind === 'count_distinct' || metric.kind === 'percent_of_total') {
      return { reason: 'computed_measure', detail: `${metric.kind} is computed over the base's rows` };
    }
    if ('measure' in metric && !rollup.measures.has(metric.measure.name)) {
      return { reason: 'measure_missing', detail: `it lacks the measure "${metric.measure.name}"` };
    }
    if (
      metric.kind === 'uri' &&
      !columnsIn(metric.dimension.uri ?? '').every((name) => rollup.columns.has(name))
    ) {
      return {
        reason: 'dimension_missing',
        detail: `it lacks a column of the uri of "${metric.dimension.name}"`,
      };
    }
  }
  return undefined;
};

/** The rollup's time column holds bucket starts, so to a row filter it is not the same column. */
const checkPolicy: Check = (rollup, { policyColumns, policyDimensions, view, columnsIn }) => {
  const time = view.timeDimension;
  const timeColumns = time?.column ? [time.column.toLowerCase()] : columnsIn(time?.expression ?? '');
  const missing =
    policyColumns.find((name) => !rollup.columns.has(name) || timeColumns.includes(name)) ??
    policyDimensions.find((dimension) => dimension === time || !rollup.dimensions.has(dimension.name))?.name;
  if (missing === undefined) return undefined;
  return {
    reason: 'policy_column_missing',
    detail: `the row filter reads "${missing}", which it does not keep`,
    sluiceOnly: true,
  };
};

/** The first check that fails gives the reason that a test sees, so their order matters. */
const checks = [
  checkQueryKind,
  checkGrain,
  checkZone,
  checkStart,
  checkDimensions,
  checkFilters,
  checkMeasures,
  checkPolicy,
];
