// Reports where Rill would pair the time buckets of a comparison otherwise than by their positions.
import type { TimeShift } from '../../sql/dialect.ts';
import { add, floor, utcCalendar } from '../../time/calendar.ts';
import { compareGrains, type Grain, grainLength, monthsIn } from '../../time/grain.ts';
import { positionShift } from '../compile/comparison.ts';
import type { CompileScope, TimeRange } from '../compile/scope.ts';
import { isComparison, type QueryPlan, subqueriesOf } from '../plan/plan.ts';
import { nextBucket } from '../time/buckets.ts';
import type { Review } from './report.ts';

/** Clock changes come round each year, so this many days show every way in which a pairing can fail. */
const mostBucketsTried = 400;

export function reportBuckets({ plan, report }: Review, scope: CompileScope, now: number): void {
  for (const each of [plan, ...subqueriesOf(plan)]) {
    const times = each.groupings.filter(({ dimension }) => dimension === scope.range?.dimension);
    if (!scope.comparisonRange || times.length === 0) continue;
    if (scope.range?.start === undefined || scope.comparisonRange.start === undefined) {
      if (times.some(({ grain }) => grain)) report('comparison-start');
    } else if (isMisread(each, scope)) {
      report('druid-comparison');
    } else if (movesBuckets(each, scope)) {
      if (each.spine?.kind === 'where') report('where-spine-comparison');
      if (times.some(({ grain }) => !grain) || pairsOtherwise(each, scope, now)) report('comparison-buckets');
    } else if (each.metrics.some(isComparison) && pairsOtherwise(each, scope, now)) {
      report('comparison-buckets');
    }
  }
}

/** Whether the buckets of the comparison side must move to meet those of the base. */
export function movesBuckets(plan: QueryPlan, scope: CompileScope): boolean {
  return plan.metrics.some(isComparison) && (positionShift(scope, plan.groupings)?.count ?? 0) !== 0;
}

/** Whether the engine misreads the SQL with which Rill moves the buckets. */
function isMisread(plan: QueryPlan, scope: CompileScope): boolean {
  const { misreadGrains } = scope.dialect.rill;
  const shift = misreadGrains && plan.metrics.some(isComparison) && positionShift(scope, plan.groupings);
  if (!shift) return false;
  const { dimension } = scope.range ?? {};
  const grains = plan.groupings.flatMap((each) => (each.dimension === dimension && each.grain) || []);
  // To move a second, coarser floor, Rill takes the dimension's name for a column of times.
  if (dimension?.expression !== undefined && new Set(grains).size > 1) return true;
  return (
    grains.includes(shift.grain) &&
    misreadGrains.includes(shift.grain) &&
    countedByRill(scope, shift.grain) !== 0
  );
}

function pairsOtherwise({ groupings, metrics }: QueryPlan, scope: CompileScope, now: number): boolean {
  const forward = positionShift(scope, groupings);
  const back = metrics.map(
    (each) => each.kind === 'comparison_time' && positionShift(scope, [each.grouping]),
  );
  return (
    (forward !== undefined && landsElsewhere(scope, scope.comparisonRange, forward, 1, now)) ||
    back.some((shift) => shift && landsElsewhere(scope, scope.range, shift, -1, now))
  );
}

/** Whether Rill's move takes some bucket of a range to another instant than `shift` does. */
function landsElsewhere(
  scope: CompileScope,
  range: TimeRange | undefined,
  { grain, count }: TimeShift,
  direction: 1 | -1,
  now: number,
): boolean {
  const { calendar, dialect } = scope;
  const counted = countedByRill(scope, grain);
  if (counted !== count) return true;
  if (compareGrains(grain, 'day') < 0 || calendar.timeZone === 'UTC') return false;

  const clock = dialect.rill.movesBucketsOn === 'utc' ? utcCalendar : calendar;
  let bucket = floor(range?.start ?? now, grain, calendar);
  for (let tried = 0; tried < mostBucketsTried && bucket < (range?.end ?? now); tried++) {
    const wanted = floor(add(bucket, direction * count, grain, calendar), grain, calendar);
    if (add(bucket, direction * count, grain, clock) !== wanted) return true;
    bucket = nextBucket(bucket, grain, calendar);
  }
  return false;
}

/** Rill counts the units between the two starts in UTC, and knows no fiscal year or first day of the week. */
function countedByRill({ range, comparisonRange, dialect }: CompileScope, grain: Grain): number {
  if (dialect.rill.countsWholeUnits) return wholeUnits(comparisonRange?.start ?? 0, range?.start ?? 0, grain);
  const between = (unit: Grain, position: (start: number) => number) =>
    position(floor(range?.start ?? 0, unit, utcCalendar)) -
    position(floor(comparisonRange?.start ?? 0, unit, utcCalendar));
  const months = monthsIn[grain];
  if (months) return between(grain, monthNumber) / months;
  const unit = grain === 'week' && dialect.rill.countsWeeksAs === 'spans' ? 'day' : grain;
  return Math.trunc(between(unit, (start) => start) / grainLength[grain]);
}

function wholeUnits(from: number, to: number, grain: Grain): number {
  if (to < from) return -wholeUnits(to, from, grain);
  const months = monthsIn[grain];
  if (!months) return Math.floor((to - from) / grainLength[grain]);
  const count = Math.floor((monthNumber(to) - monthNumber(from)) / months);
  return add(from, count, grain, utcCalendar) > to ? count - 1 : count;
}

function monthNumber(instant: number): number {
  const date = new Date(instant);
  return date.getUTCFullYear() * 12 + date.getUTCMonth();
}
