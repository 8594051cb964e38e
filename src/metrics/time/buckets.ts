import { add, type Calendar, floor } from '../../time/calendar.ts';
import { compareGrains, type Grain, grainLength, monthsIn } from '../../time/grain.ts';
import type { InstantRange } from '../../time/instant.ts';

const averageMonth = (365.2425 / 12) * grainLength.day;

export function nextBucket(instant: number, grain: Grain, calendar: Calendar): number {
  const start = floor(instant, grain, calendar);
  // The middle of the next day or month is far from any clock change at midnight.
  const inside =
    compareGrains(grain, 'day') < 0 ? add(start, 1, grain, calendar) : start + 1.5 * grainLength[grain];
  return floor(inside, grain, calendar);
}

/** The start of every bucket that the range touches. */
export function bucketStarts({ start, end }: InstantRange, grain: Grain, calendar: Calendar): number[] {
  if (start >= end) return [];
  const starts = [];
  for (let at = floor(start, grain, calendar); at < end; at = nextBucket(at, grain, calendar))
    starts.push(at);
  return starts;
}

/** How many buckets lie from the one that holds `from` to the one that holds `to`. */
export function bucketsBetween(from: number, to: number, grain: Grain, calendar: Calendar): number {
  const months = monthsIn[grain];
  const length = months ? months * averageMonth : grainLength[grain];
  return Math.round((floor(to, grain, calendar) - floor(from, grain, calendar)) / length);
}

export function isBucketStart(instant: number, grain: Grain, calendar: Calendar): boolean {
  return floor(instant, grain, calendar) === instant;
}
