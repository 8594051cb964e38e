import { Temporal } from 'temporal-polyfill';
import { SluiceError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { grainLength } from './grain.ts';

/** The IANA name in its proper case, which ClickHouse insists on. Empty text is UTC. */
export function checkTimeZone(name: string): string {
  if (name === 'UTC' || name === '') return 'UTC';
  // Temporal also takes offsets and whole timestamps, which the engines do not.
  if (/^[a-z][\w+/-]*$/i.test(name)) {
    try {
      return zoned(0, name).timeZoneId;
    } catch {
      // Reported below, with a suggestion.
    }
  }
  const hint = didYouMean(name, ['UTC', ...Intl.supportedValuesOf('timeZone')]);
  throw new SluiceError('request', `unknown time zone "${name}"${hint}`);
}

/** Whether two names are one zone, as `Asia/Calcutta` and `Asia/Kolkata` are. */
export function sameZone(a: string, b: string): boolean {
  return a === b || zoned(0, checkTimeZone(a)).equals(zoned(0, checkTimeZone(b)));
}

/** Milliseconds that the zone's clocks are ahead of UTC at an instant. */
export function offsetAt(instant: number, zone: string): number {
  return zone === 'UTC' ? 0 : zoned(instant, zone).offsetNanoseconds / 1e6;
}

/** Every offset in force at some instant of `[start, end)`, once each. */
export function offsetsBetween(start: number, end: number, zone: string): number[] {
  return [...new Set([start, ...clockChangesBetween(start, end, zone)].map((at) => offsetAt(at, zone)))];
}

/** The instants after `start` and before `end` at which the zone's clocks change. */
export function clockChangesBetween(start: number, end: number, zone: string): number[] {
  if (zone === 'UTC') return [];
  const changes: number[] = [];
  let moment = zoned(start, zone).getTimeZoneTransition('next');
  for (; moment && moment.epochMilliseconds < end; moment = moment.getTimeZoneTransition('next'))
    changes.push(moment.epochMilliseconds);
  return changes;
}

export function lastClockChange(instant: number, zone: string): number | undefined {
  return zoned(instant + 1, zone).getTimeZoneTransition('previous')?.epochMilliseconds;
}

function zoned(instant: number, zone: string): Temporal.ZonedDateTime {
  return new Temporal.ZonedDateTime(BigInt(Math.floor(instant)) * 1_000_000n, zone);
}

// A wall time is what a zone's clocks show, held as the instant at which clocks in UTC show the same.
// Its days all last 24 hours, so calendar arithmetic on it is plain and cheap.

export function toWallTime(instant: number, zone: string): number {
  return instant + offsetAt(instant, zone);
}

/**
 * Resolves a skipped or repeated time as Rill does: to the earlier reading west of UTC, and the later
 * one from London eastwards. None of Temporal's disambiguation modes does that.
 */
export function resolveWallTime(wallTime: number, zone: string): number {
  return wallTime - offsetAt(wallTime - offsetAt(wallTime, zone), zone);
}

/** Resolves a wall time, and takes a skipped midnight for the first instant of its day, not the evening before. */
export function fromWallTime(wallTime: number, zone: string): number {
  const instant = resolveWallTime(wallTime, zone);
  if (wallTime % grainLength.day !== 0) return instant;
  return Math.max(instant, wallTime - offsetAt(instant, zone));
}

/** Gives the wall time, but starts a day whose midnight was skipped at 00:00, so that steps reach midnights. */
export function toCalendarTime(instant: number, zone: string): number {
  const wallTime = toWallTime(instant, zone);
  const beforeChange = instant + offsetAt(instant - 1, zone);
  return beforeChange < wallTime && beforeChange % grainLength.day === 0 ? beforeChange : wallTime;
}
