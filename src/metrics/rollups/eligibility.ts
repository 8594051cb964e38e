// The checks by which Rill, and so Sluice, turns a rollup down before it reads any time bounds.
import { sameName } from '../../project/names.ts';
import { compareGrains, type Grain } from '../../time/grain.ts';
import { formatInstant } from '../../time/instant.ts';
import { isBucketStart } from '../time/buckets.ts';
import { isComparison } from '../plan/plan.ts';
import type { ViewRollup } from '../view/view.ts';
import { type QueryNeeds, rollupCalendar } from './query-needs.ts';
import type { RollupRejection } from './rejection.ts';

export type RollupCheck = (rollup: ViewRollup, needs: QueryNeeds) => RollupRejection | undefined;

/** Finds the first reason why a rollup cannot serve a query, whatever rows the tables hold. */
export function findIneligibility(rollup: ViewRollup, needs: QueryNeeds): RollupRejection | undefined {
  return checks.map((check) => check(rollup, needs)).find(Boolean);
}

const checkQueryKind: RollupCheck = (_rollup, { plan, ranges, view }) => {
  if (plan.rawRows) return { reason: 'raw_rows', detail: 'the query asks for the underlying rows' };
  const other = ranges.find((range) => range.dimension !== view.timeDimension);
  if (!other) return undefined;
  return { reason: 'non_primary_time_dimension', detail: `the time range is on "${other.dimension.name}"` };
};

/** Only the finest floor counts, whichever dimension it is on. */
const checkGrain: RollupCheck = (rollup, { plan }) => {
  const [finest] = plan.groupings.flatMap(({ grain }) => grain ?? []).sort(compareGrains);
  return finest && underivable(rollup, finest);
};

export function underivable(rollup: ViewRollup, wanted: Grain): RollupRejection | undefined {
  if (rollup.grain === 'week' ? wanted === 'week' : compareGrains(rollup.grain, wanted) <= 0)
    return undefined;
  return { reason: 'grain_not_derivable', detail: `${wanted}s cannot be made from ${rollup.grain}s` };
}

/** Zones are compared by name, so `US/Eastern` is not `America/New_York`. */
const checkZone: RollupCheck = (rollup, { timeZone }) => {
  const nameOf = (zone: string) => zone.replace(/^Etc\/(UTC|GMT)$/, 'UTC');
  if (compareGrains(rollup.grain, 'day') < 0 || sameName(nameOf(rollup.timeZone), nameOf(timeZone)))
    return undefined;
  const detail = `its ${rollup.grain}s are in ${rollup.timeZone}, and the query is in ${timeZone}`;
  return { reason: 'timezone_mismatch', detail };
};

const checkStart: RollupCheck = (rollup, { ranges, view }) => {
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

const checkDimensions: RollupCheck = (rollup, { plan, view }) => {
  const missing = plan.groupings.find(
    ({ dimension, grain }) =>
      !rollup.dimensions.has(dimension.name) && !(grain && dimension === view.timeDimension),
  );
  if (!missing) return undefined;
  const { dimension, grain } = missing;
  const cutTime = dimension === view.timeDimension && underivable(rollup, 'millisecond');
  const detail = `it lacks the dimension "${dimension.name}"`;
  return cutTime || { reason: grain ? 'time_dimension_missing' : 'dimension_missing', detail };
};

const checkFilters: RollupCheck = (rollup, { namesInWhere, view }) => {
  const missing = namesInWhere.find((name) => ![...rollup.dimensions].some((each) => sameName(each, name)));
  if (missing === undefined) return undefined;
  return view.measures.some(({ name }) => sameName(name, missing))
    ? { reason: 'measure_missing', detail: `a subquery in the filter reads the measure "${missing}"` }
    : { reason: 'where_dimension_missing', detail: `it does not list "${missing}", which the filter reads` };
};

const checkMeasures: RollupCheck = (rollup, { plan }) => {
  for (const metric of plan.metrics) {
    if (metric.kind !== 'measure' && metric.kind !== 'uri' && !isComparison(metric))
      return { reason: 'computed_measure', detail: `${metric.kind} is computed over the base's rows` };
    if ('measure' in metric && !rollup.measures.has(metric.measure.name))
      return { reason: 'measure_missing', detail: `it lacks the measure "${metric.measure.name}"` };
  }
  return undefined;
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
];
