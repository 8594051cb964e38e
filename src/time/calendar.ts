import { SluiceError } from '../base/errors.ts';
import { compareGrains, grainLength, monthsIn, type Grain } from './grain.ts';
import { fromWallTime, toCalendarTime, toWallTime, lastClockChange, offsetAt } from './zone.ts';

/** The settings that decide where days, weeks and years begin. */
export interface Calendar {
  readonly timeZone: string;
  /** 1 is Monday, 7 Sunday. */
  readonly firstDayOfWeek: number;
  /** 1 is January. Quarters begin every three months from it. */
  readonly firstMonthOfYear: number;
}

export const utcCalendar: Calendar = { timeZone: 'UTC', firstDayOfWeek: 1, firstMonthOfYear: 1 };

/** The operations that time expressions are made of. */
export interface CalendarArithmetic {
  readonly add: typeof add;
  readonly floor: typeof floor;
  readonly alignToGrain: typeof alignToGrain;
  readonly fromWallTime: typeof fromWallTime;
}

export const calendarArithmetic: CalendarArithmetic = { add, floor, alignToGrain, fromWallTime };

/** This many milliseconds from the epoch lie a little inside what `Date` and Temporal can hold. */
const farthest = 8e15;

/**
 * Hours and finer add elapsed time. Days and weeks keep the local time. Months, quarters and years
 * keep it too, and clamp the day to the month's last.
 */
export function add(instant: number, count: number, grain: Grain, calendar: Calendar): number {
  if (count === 0) return instant;
  const nominal = count * grainLength[grain];
  if (!(Math.abs(instant + nominal) < farthest)) {
    throw new SluiceError('request', `a step of ${count} ${grain}s leaves the calendar`);
  }
  if (isElapsed(grain)) return instant + nominal;

  const wallTime = toCalendarTime(instant, calendar.timeZone);
  const months = monthsIn[grain];
  return fromWallTime(months ? addMonths(wallTime, count * months) : wallTime + nominal, calendar.timeZone);
}

export function floor(instant: number, grain: Grain, calendar: Calendar): number {
  const zone = calendar.timeZone;
  const offset = offsetAt(instant, zone);
  const wallStart = floorWallTime(instant + offset, grain, calendar);
  const sameOffsetStart = wallStart - offset;

  if (isElapsed(grain)) {
    // A repeated hour is a bucket of its own, and a half-hour clock change starts a short one.
    if (offsetAt(sameOffsetStart, zone) === offset) return sameOffsetStart;
    return lastClockChange(instant, zone) ?? sameOffsetStart;
  }
  const start = fromWallTime(wallStart, zone);
  return start <= instant ? start : sameOffsetStart; // a repeated midnight may resolve to the one still to come
}

/** Floors an instant, but moves a week's last three days to the next week. That is ISO's rule for week 1. */
export function alignToGrain(instant: number, grain: Grain, calendar: Calendar): number {
  const start = floor(instant, grain, calendar);
  const late = grain === 'week' && daysIntoWeek(toWallTime(instant, calendar.timeZone), calendar) >= 4;
  return late ? add(start, 1, 'week', calendar) : start;
}

export function isElapsed(grain: Grain): boolean {
  return compareGrains(grain, 'day') < 0;
}

export function floorWallTime(wallTime: number, grain: Grain, calendar: Calendar): number {
  if (isElapsed(grain)) return wallTime - modulo(wallTime, grainLength[grain]);
  const midnight = wallTime - modulo(wallTime, grainLength.day);
  if (grain === 'week') return midnight - daysIntoWeek(midnight, calendar) * grainLength.day;
  const months = monthsIn[grain];
  if (!months) return midnight;

  const date = new Date(midnight);
  const month = date.getUTCMonth();
  return date.setUTCMonth(month - modulo(month + 1 - calendar.firstMonthOfYear, months), 1);
}

export function addMonths(wallTime: number, months: number): number {
  const date = new Date(Math.floor(wallTime));
  const day = date.getUTCDate();
  date.setUTCMonth(date.getUTCMonth() + months + 1, 0); // day 0 is the last of the month before
  return date.setUTCDate(Math.min(day, date.getUTCDate())) + modulo(wallTime, 1);
}

export function daysIntoWeek(wallTime: number, calendar: Calendar): number {
  return modulo(new Date(wallTime).getUTCDay() - calendar.firstDayOfWeek, 7);
}

function modulo(value: number, divisor: number): number {
  return ((value % divisor) + divisor) % divisor;
}
