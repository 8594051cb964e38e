// Finds where Rill would put a query's rows in other time buckets than Sluice does.
import type { DifferenceId } from '../../base/differences/register.ts';
import { floor, isElapsed, type Calendar } from '../../time/calendar.ts';
import { grainLength, type Grain } from '../../time/grain.ts';
import type { InstantRange } from '../../time/instant.ts';
import { rillArithmetic } from '../../time/rill-arithmetic.ts';
import { clockChangesBetween, offsetAt, offsetsBetween, toWallTime } from '../../time/zone.ts';
import type { CompileScope } from '../compile/scope.ts';
import type { QueryPlan } from '../plan/plan.ts';
import { spineBuckets } from './buckets.ts';

/** A range with an open end is searched for clock changes over this many years, so that no data need be read. */
const yearsSearched = 5;

/** DuckDB counts the hours of a zone from this instant. */
const hourOrigin = Date.UTC(2000, 0, 3);

export function differencesOfBuckets(plan: QueryPlan, scope: CompileScope, now: number): DifferenceId[] {
  const { calendar, range, dialect } = scope;
  const grains = plan.groupings.flatMap(({ grain }) => grain ?? []);
  const end = range?.end ?? now;
  const span = { start: range?.start ?? end - yearsSearched * grainLength.year, end };
  const met = differencesOfFloors(grains, calendar.firstMonthOfYear);
  if (dialect.rill.stepsLocalClock && grains.some((grain) => floorsOtherwise(span, grain, calendar)))
    met.push('clock-change');
  return plan.spine?.kind === 'time' ? [...met, ...differencesOfSpine(plan, plan.spine.grain, scope)] : met;
}

export function differencesOfFloors(grains: readonly string[], firstMonthOfYear: number): DifferenceId[] {
  return grains.includes('quarter') && firstMonthOfYear % 3 !== 1 ? ['fiscal-quarter'] : [];
}

/** Rill starts a day at the second of two midnights, and ignores a clock change of half an hour. */
function floorsOtherwise({ start, end }: InstantRange, grain: Grain, calendar: Calendar): boolean {
  const zone = calendar.timeZone;
  if (grain === 'hour') {
    const origin = offsetAt(hourOrigin, zone);
    return offsetsBetween(start, end, zone).some((offset) => (offset - origin) % grainLength.hour !== 0);
  }
  if (isElapsed(grain)) return false;
  return clockChangesBetween(floor(start, grain, calendar), end, zone).some((change) => {
    const bucket = floor(change, grain, calendar);
    return bucket < change && toWallTime(bucket, zone) === toWallTime(change, zone);
  });
}

function differencesOfSpine(plan: QueryPlan, grain: Grain, scope: CompileScope): DifferenceId[] {
  const { range, calendar, dialect } = scope;
  const starts = spineBuckets(range, grain, calendar);
  const [first] = starts;
  if (first === undefined)
    return plan.groupings.length > 1 || !dialect.rill.stepsLocalClock ? ['open-spine'] : [];
  if (range?.start === undefined || range.end === undefined)
    return calendar.timeZone === 'UTC' && dialect.rill.stepsLocalClock ? [] : ['open-spine'];

  const { add, floor: floorInRill } = rillArithmetic;
  if (floorInRill(range.start, grain, calendar) !== first) return ['clock-change'];
  if (!dialect.rill.stepsLocalClock) {
    const drifts = starts
      .slice(1)
      .some((next, index) => add(starts[index] ?? next, 1, grain, calendar) !== next);
    return drifts ? ['clock-change'] : [];
  }
  if (isElapsed(grain))
    return meetsOddHour({ start: first, end: range.end }, calendar.timeZone) ? ['hour-spine'] : [];
  // If the first bucket's midnight is skipped, Rill starts every later bucket at that same late hour.
  const startsLate = toWallTime(first, calendar.timeZone) % grainLength.day !== 0;
  return startsLate && starts.length > 1 ? ['clock-change'] : [];
}

/** Whether the local clock jumps in the range or at its end, or shows a time that it will show again. */
function meetsOddHour({ start, end }: InstantRange, zone: string): boolean {
  return clockChangesBetween(start, end + grainLength.hour, zone).some((change) => {
    const repeated = Math.max(0, offsetAt(change - 1, zone) - offsetAt(change, zone));
    return change <= end || change - repeated < end;
  });
}
