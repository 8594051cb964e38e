import { Temporal } from 'temporal-polyfill';
import { SluiceError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';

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
  if (zone === 'UTC') return [0];
  const offsets = new Set<number>();
  let moment: Temporal.ZonedDateTime | null = zoned(start, zone);
  do {
    offsets.add(moment.offsetNanoseconds / 1e6);
    moment = moment.getTimeZoneTransition('next');
  } while (moment && moment.epochMilliseconds < end);
  return [...offsets];
}

/** The latest clock change at or before an instant. */
export function lastClockChange(instant: number, zone: string): number | undefined {
  return zoned(instant + 1, zone).getTimeZoneTransition('previous')?.epochMilliseconds;
}

function zoned(instant: number, zone: string): Temporal.ZonedDateTime {
  return new Temporal.ZonedDateTime(BigInt(Math.floor(instant)) * 1_000_000n, zone);
}
