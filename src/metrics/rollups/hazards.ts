// The checks that Rill lacks. Where one fails, Rill would use the rollup, and fail or give a wrong answer.
import { compareGrains, grainLength } from '../../time/grain.ts';
import { offsetsBetween, sameZone } from '../../time/zone.ts';
import { filteredDimensions, type PlanUsage, type Predicate } from '../plan/plan.ts';
import { isBucketStart } from '../time/buckets.ts';
import { withInputs, type ViewDimension, type ViewRollup } from '../view/view.ts';
import { findUncheckedGap, spansRead, type RollupCandidate } from './coverage.ts';
import { underivable, type RollupCheck } from './eligibility.ts';
import { type QueryNeeds, rollupCalendar } from './query-needs.ts';
import type { RollupRejection } from './rejection.ts';

/** Finds the first reason to pass over a rollup that Rill would accept. Those on which Rill fails come first. */
export function findHazard(candidate: RollupCandidate, needs: QueryNeeds): RollupRejection | undefined {
  const checks = [checkPolicyColumns, checkColumns, checkPolicyTime, checkTime, checkUnlisted];
  return (
    checks.map((check) => check(candidate.rollup, needs)).find(Boolean) ??
    cutByZone(candidate, needs) ??
    findUncheckedGap(candidate, needs)
  );
}

const checkPolicyColumns: RollupCheck = (rollup, needs) => {
  const columns = [...needs.policyColumns, ...columnsRead(needs.ruleUsage, needs)];
  const missing = columns.find((name) => !rollup.columns.has(name));
  if (missing === undefined) return undefined;
  const detail = `the row filter reads "${missing}", which it does not keep`;
  return { reason: 'policy_column_missing', detail, difference: 'rollup-policy' };
};

const checkColumns: RollupCheck = (rollup, needs) => {
  const missing = columnsRead(needs.usage, needs).find((name) => !rollup.columns.has(name));
  if (missing === undefined) return undefined;
  const reason = checkUnlisted(rollup, needs)?.reason ?? 'dimension_missing';
  return { reason, detail: `it lacks the column "${missing}"`, difference: 'rollup-needs' };
};

/** The rollup's time column holds bucket starts, so to a row filter it is not the same column. */
const checkPolicyTime: RollupCheck = (rollup, needs) => {
  const { view, policyColumns, ruleUsage } = needs;
  if (!view.timeDimension || keepsTimes(rollup, needs)) return undefined;
  const readsTime = columnsOf(view.timeDimension, needs).some((name) => policyColumns.includes(name));
  if (!readsTime && !ruleUsage.predicates.some((each) => cutsBuckets(each, rollup, needs))) return undefined;
  const detail = `the row filter reads "${view.timeDimension.name}", of which it keeps only ${rollup.grain}s`;
  return { reason: 'policy_column_missing', detail, difference: 'rollup-policy-time' };
};

const checkTime: RollupCheck = (rollup, needs) => {
  if (keepsTimes(rollup, needs)) return undefined;
  const { view, usage } = needs;
  const times = usage.groupings.filter(({ dimension }) => dimension === view.timeDimension);
  const tooFine = times.map(({ grain }) => underivable(rollup, grain ?? 'millisecond')).find(Boolean);
  if (tooFine) return { ...tooFine, difference: 'rollup-time' };
  if (!usage.predicates.some((each) => cutsBuckets(each, rollup, needs))) return undefined;
  const detail = `the filter on "${view.timeDimension?.name}" would cut its ${rollup.grain}s`;
  return { reason: 'where_dimension_missing', detail, difference: 'rollup-time' };
};

const checkUnlisted: RollupCheck = (rollup, { view, usage, ruleUsage }) => {
  const difference = 'rollup-unlisted';
  const dimension = [usage, ruleUsage]
    .flatMap(dimensionsRead)
    .find((each) => each !== view.timeDimension && !rollup.dimensions.has(each.name));
  if (dimension) {
    const detail = `it does not list the dimension "${dimension.name}"`;
    return { reason: 'where_dimension_missing', detail, difference };
  }
  // A caller's rule has its subqueries run on the base table, and Rill runs them on the rollup.
  for (const metric of [...usage.metrics, ...ruleUsage.metrics]) {
    if (metric.kind === 'count' || metric.kind === 'count_distinct')
      return { reason: 'computed_measure', detail: `a subquery has a ${metric.kind}`, difference };
    if ('measure' in metric && !rollup.measures.has(metric.measure.name)) {
      const detail = `it does not list the measure "${metric.measure.name}"`;
      return { reason: 'measure_missing', detail, difference };
    }
  }
  return undefined;
};

/** Rejects a rollup whose buckets the query's zone would split, as +05:30 splits those of an hourly one. */
function cutByZone(candidate: RollupCandidate, needs: QueryNeeds): RollupRejection | undefined {
  const { rollup } = candidate;
  const { usage, view, timeZone } = needs;
  if (compareGrains(rollup.grain, 'day') >= 0 || sameZone(rollup.timeZone, timeZone)) return undefined;
  if (!usage.groupings.some(({ dimension }) => dimension === view.timeDimension)) return undefined;
  const offsets = spansRead(candidate, needs).flatMap(({ start, end }) =>
    [timeZone, rollup.timeZone].flatMap((zone) => offsetsBetween(start, end, zone)),
  );
  if (offsets.every((offset) => (offset - (offsets[0] ?? 0)) % grainLength[rollup.grain] === 0))
    return undefined;
  const detail = `${timeZone} is not a whole number of ${rollup.grain}s from ${rollup.timeZone}`;
  return { reason: 'timezone_mismatch', detail, difference: 'rollup-zone' };
}

/** Whether the rollup's buckets are as fine as the base table's times, as days are for dates. */
function keepsTimes({ grain, timeZone }: ViewRollup, { view }: QueryNeeds): boolean {
  const holdsDates = view.timeDimension?.valueType.kind === 'date' && sameZone(timeZone, 'UTC');
  return compareGrains(grain, holdsDates ? 'day' : 'millisecond') <= 0;
}

/** On the time, only `>=` and `<` at the start of a bucket keep or drop each bucket whole. */
function cutsBuckets(filter: Predicate, rollup: ViewRollup, { view }: QueryNeeds): boolean {
  if (!filteredDimensions(filter).some((each) => each === view.timeDimension)) return false;
  return !(
    filter.kind === 'compare' &&
    (filter.op === 'gte' || filter.op === 'lt') &&
    filter.other.kind === 'time' &&
    filter.other.microseconds === 0 &&
    isBucketStart(filter.other.instant, rollup.grain, rollupCalendar(view, rollup))
  );
}

function dimensionsRead({ groupings, predicates }: PlanUsage): ViewDimension[] {
  return [...groupings.map(({ dimension }) => dimension), ...predicates.flatMap(filteredDimensions)];
}

/** Lists the base table's columns that a query reads, in lower case. */
function columnsRead(usage: PlanUsage, needs: QueryNeeds): string[] {
  const { columnsIn } = needs;
  const ofMetrics = usage.metrics.flatMap((metric) => {
    if (metric.kind === 'uri') return columnsIn(metric.dimension.uri ?? '');
    if ('dimension' in metric) return columnsOf(metric.dimension, needs);
    const aggregates = 'measure' in metric ? withInputs([metric.measure]) : [];
    return aggregates.flatMap(({ depth, expression }) => (depth === 0 ? columnsIn(expression) : []));
  });
  return [...dimensionsRead(usage).flatMap((each) => columnsOf(each, needs)), ...ofMetrics];
}

function columnsOf({ column, expression }: ViewDimension, { columnsIn }: QueryNeeds): string[] {
  return column ? [column.toLowerCase()] : columnsIn(expression ?? '');
}
