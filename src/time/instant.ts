import { Temporal } from 'temporal-polyfill';

/** The half-open range `[start, end)`, in milliseconds since the epoch. */
export interface InstantRange {
  readonly start: number;
  readonly end: number;
}

const timestamp =
  /^(\d{4}-\d\d-\d\d)(?:[T ](\d\d:\d\d(?::\d\d(?:\.\d{1,9})?)?) ?(Z|[+-]\d\d(?::?\d\d)?)?)?$/i;

/** Reads RFC 3339 or a bare date. A space may stand for `T`, no zone means UTC, and a fraction is cut to milliseconds. */
export function parseInstant(text: string): number | undefined {
  const match = timestamp.exec(text);
  if (!match) return undefined;
  const [, date = '', time = '00:00', offset = 'Z'] = match;
  // `Date.parse` is many times faster, but would roll a day such as 30 February over into the next month.
  const quick = offset === 'Z' && date.slice(8) <= '28' && time < '24' ? Date.parse(`${date}T${time}Z`) : NaN;
  if (!Number.isNaN(quick)) return quick;
  try {
    return Temporal.Instant.from(`${date}T${time}${offset}`).epochMilliseconds;
  } catch {
    return undefined; // the right shape, but no such day or hour
  }
}

/** The digits of a written time that `parseInstant` cuts off, as far as the engines keep them: 0 to 999. */
export function microsecondsIn(text: string): number {
  return Number(/\.\d{3}(\d{1,3})/.exec(text)?.[1]?.padEnd(3, '0') ?? 0);
}

/** Like `parseInstant`, but keeps the microseconds as a fraction of the millisecond. */
export function parseExactInstant(text: string): number | undefined {
  const instant = parseInstant(text);
  return instant === undefined ? undefined : withMicroseconds(instant, microsecondsIn(text));
}

/** For a distant time, a double cannot hold the microseconds, and they must not round up the millisecond. */
export function withMicroseconds(instant: number, microseconds: number): number {
  const exact = instant + microseconds / 1000;
  return Math.floor(exact) === instant ? exact : instant;
}

/** Whether a time is written in full, with a capital `T`, seconds, and `Z` or an offset such as `+01:00`. */
export function isRfc3339(text: string): boolean {
  return /^\d{4}-\d\d-\d\dT\d\d:\d\d:\d\d(?:\.\d+)?(?:Z|[+-]\d\d:\d\d)$/.test(text);
}

/** RFC 3339 in UTC, with a fraction only where there is one. */
export function formatInstant(
  instant: number,
  microseconds = Math.min(999, Math.round((instant - Math.floor(instant)) * 1000)),
): string {
  const text =
    new Date(Math.floor(instant)).toISOString().slice(0, -1) + String(microseconds).padStart(3, '0');
  return text.replace(/\.?0*$/, 'Z');
}

export const firstWritable = Date.parse('0001-01-01T00:00:00Z');
const lastWritable = Date.parse('9999-12-31T23:59:59.999Z');

/** Whether an instant lies in the years 1 to 9999, which RFC 3339 and SQL can write. */
export function isWritable(instant: number): boolean {
  return instant >= firstWritable && instant <= lastWritable;
}
