// An alert's execution time is the moment that its query takes for the present.
import type { AlertInterval } from '../project/dashboards/dashboard.ts';
import { add, floor, utcCalendar } from '../time/calendar.ts';
import { grainLength, type Grain } from '../time/grain.ts';
import { toWallTime } from '../time/zone.ts';

/** Rounds a time to the start of its interval or, for an alert that checks an unclosed one, to the end. */
export function roundToInterval(instant: number, { duration, roundsUp, timeZone }: AlertInterval): number {
  const { count, grain } = duration;
  const calendar = { ...utcCalendar, timeZone };
  // Rill cuts to a whole hour of UTC, even in a zone whose hours start at half past.
  const unit = floor(instant, grain, grain === 'hour' ? utcCalendar : calendar);
  const start = add(
    unit,
    -(unitsBefore(new Date(toWallTime(grain === 'hour' ? instant : unit, timeZone)), grain) % count),
    grain,
    calendar,
  );
  return roundsUp && start < instant ? add(start, count, grain, calendar) : start;
}

/** Intervals of several units are counted from the start of the next larger unit, as hours are from midnight. */
function unitsBefore(wall: Date, grain: Grain): number {
  switch (grain) {
    case 'minute':
      return wall.getUTCMinutes();
    case 'hour':
      return wall.getUTCHours();
    case 'day':
      return wall.getUTCDate() - 1;
    case 'week': {
      // A week belongs to the year that its Thursday is in.
      const thursday = new Date(wall.getTime() + 3 * grainLength.day);
      return Math.floor((thursday.getTime() - Date.UTC(thursday.getUTCFullYear(), 0)) / grainLength.week);
    }
    case 'month':
      return wall.getUTCMonth();
    default:
      return wall.getUTCFullYear();
  }
}
