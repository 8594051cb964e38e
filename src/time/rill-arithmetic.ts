// Rill's calendar arithmetic where it goes wrong. No answer comes from here: it only shows when to report.
import {
  add,
  addMonths,
  calendarArithmetic,
  daysIntoWeek,
  floor,
  floorWallTime,
  isElapsed,
  type Calendar,
  type CalendarArithmetic,
} from './calendar.ts';
import { grainLength, monthsIn, type Grain } from './grain.ts';
import { resolveWallTime, toWallTime } from './zone.ts';

/** Rill decides whether a day belongs to week 1 by its weekday in UTC. */
export const weekOneArithmetic = aligningByUtc(calendarArithmetic);

/** Rill also turns each stage of a calculation into an instant, so a skipped local time on the way moves the result. */
export const rillArithmetic = aligningByUtc({
  add: addInStages,
  floor: floorInStages,
  fromWallTime: resolveWallTime,
});

function aligningByUtc(steps: Omit<CalendarArithmetic, 'alignToGrain'>): CalendarArithmetic {
  return {
    ...steps,
    alignToGrain(instant, grain, calendar) {
      const start = steps.floor(instant, grain, calendar);
      const late = grain === 'week' && start !== instant && daysIntoWeek(instant, calendar) >= 4;
      return late ? steps.add(start, 1, 'week', calendar) : start;
    },
  };
}

function addInStages(instant: number, count: number, grain: Grain, calendar: Calendar): number {
  if (isElapsed(grain)) return add(instant, count, grain, calendar);
  const months = monthsIn[grain];
  if (!months) return inStages(instant, calendar, (time) => time + count * grainLength[grain]);

  const wallTime = toWallTime(instant, calendar.timeZone);
  const moved = (time: number) => addMonths(time, count * months);
  return inStages(
    instant,
    calendar,
    (time) => time - sinceTheFirst(time),
    moved,
    (time) => time + sinceTheFirst(moved(wallTime)),
  );
}

function floorInStages(instant: number, grain: Grain, calendar: Calendar): number {
  if (isElapsed(grain) && grain !== 'hour') return floor(instant, grain, calendar);
  const zone = calendar.timeZone;
  const wallTime = toWallTime(instant, zone);
  const wallStart = (unit: Grain) => floorWallTime(wallTime, unit, calendar);
  if (grain === 'hour') {
    // The second pass through a repeated hour gains an hour, even where its start was already the later reading.
    const repeats = toWallTime(instant - grainLength.hour, zone) >= wallStart('hour');
    return resolveWallTime(wallStart('hour'), zone) + (repeats ? grainLength.hour : 0);
  }
  const via = wallStart(grain === 'week' ? 'day' : grain === 'quarter' ? 'month' : grain);
  return inStages(
    instant,
    calendar,
    () => via,
    (time) => time + wallStart(grain) - via,
  );
}

function inStages(
  instant: number,
  { timeZone }: Calendar,
  ...stages: ((wallTime: number) => number)[]
): number {
  return stages.reduce((at, stage) => resolveWallTime(stage(toWallTime(at, timeZone)), timeZone), instant);
}

/** The length of the month's days before this one. */
function sinceTheFirst(wallTime: number): number {
  return (new Date(wallTime).getUTCDate() - 1) * grainLength.day;
}
