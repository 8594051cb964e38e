import { fail } from '../../origin/failure.ts';
import { day, floorTo, millisecond, second } from './duration.ts';

/** A zone at one moment: seconds east of UTC, and its abbreviation if it has one. */
export interface FixedZone {
  readonly offset: number;
  readonly name: string;
}

export const utc: FixedZone = { offset: 0, name: 'UTC' };

/** A date and a time of day. Months count from 1, and a field past its range carries into the next. */
export interface WallClock {
  year: number;
  month: number;
  day: number;
  hour: number;
  minute: number;
  second: number;
  nanosecond: number;
}

export interface ClockReading extends Readonly<WallClock> {
  /** 0 is Sunday. */
  readonly weekday: number;
  readonly yearDay: number;
}

export const months =
  'January February March April May June July August September October November December'.split(' ');
export const weekdays = 'Sunday Monday Tuesday Wednesday Thursday Friday Saturday'.split(' ');

/** JavaScript's dates end 100 million days from the epoch. */
export function checkRange(instant: bigint): void {
  if ((instant < 0n ? -instant : instant) > 99_999_000n * day) fail('the time is out of range');
}

function midnight(year: number, month: number, date: number): bigint {
  const instant = new Date(0).setUTCFullYear(year, month - 1, date);
  return Number.isNaN(instant) ? fail('the time is out of range') : BigInt(instant) * millisecond;
}

/** The nanoseconds since the epoch at which the zone's clocks show this time. */
export function fromWallClock(clock: WallClock, zone: FixedZone): bigint {
  const seconds = clock.hour * 3600 + clock.minute * 60 + clock.second - zone.offset;
  return midnight(clock.year, clock.month, clock.day) + BigInt(seconds) * second + BigInt(clock.nanosecond);
}

export function readClock(instant: bigint, zone: FixedZone): ClockReading {
  checkRange(instant);
  const local = instant + BigInt(zone.offset) * second;
  const whole = floorTo(local, second);
  const date = new Date(Number(whole / millisecond));
  const year = date.getUTCFullYear();
  return {
    year,
    month: date.getUTCMonth() + 1,
    day: date.getUTCDate(),
    hour: date.getUTCHours(),
    minute: date.getUTCMinutes(),
    second: date.getUTCSeconds(),
    nanosecond: Number(local - whole),
    weekday: date.getUTCDay(),
    yearDay: Number((local - midnight(year, 1, 1)) / day) + 1,
  };
}
