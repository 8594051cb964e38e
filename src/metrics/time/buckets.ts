import { SluiceError } from '../../base/errors.ts';
import { add, type Calendar, floor } from '../../time/calendar.ts';
import { compareGrains, type Grain, grainLength, monthsIn } from '../../time/grain.ts';
import { bucketCount } from '../../time/guard.ts';
import { firstWritable, type InstantRange } from '../../time/instant.ts';
import type { TimeRange } from '../compile/scope.ts';
import { maxSpineBuckets } from '../query.ts';

const averageMonth = (365.2425 / 12) * grainLength.day;

export function nextBucket(instant: number, grain: Grain, calendar: Calendar): number {
  const start = floor(instant, grain, calendar);
  // The middle of the next day or month is far from any clock change at midnight.
  const inside =
    compareGrains(grain, 'day') < 0 ? add(start, 1, grain, calendar) : start + 1.5 * grainLength[grain];
  return floor(inside, grain, calendar);
}

/** The start of every bucket from the one that holds the range's start, up to its end. */
export function bucketStarts({ start, end }: InstantRange, grain: Grain, calendar: Calendar): number[] {
  const starts = [];
  for (let at = floor(start, grain, calendar); at < end; at = nextBucket(at, grain, calendar))
    starts.push(at);
  return starts;
}

/** Rill measures no range as longer than this, so a spine by quarter or year passes its cap even with no start. */
const longestMeasured = 292 * grainLength.year;

/** The buckets of a time spine. As in Rill, it begins in the year 1 if it has no start, and is empty with no end. */
export function spineBuckets(range: TimeRange | undefined, grain: Grain, calendar: Calendar): number[] {
  if (!range) throw new SluiceError('request', 'a time spine needs a time_range on a time dimension');
  const { start = firstWritable, end } = range;
  if (end === undefined) return [];
  const count = bucketCount({ start: Math.max(start, end - longestMeasured), end }, grain);
  if (count <= maxSpineBuckets) return bucketStarts({ start, end }, grain, calendar);
  const size = range.start === undefined ? 'no start, and so is' : `${count} buckets,`;
  throw new SluiceError(
    'limit',
    `the time spine has ${size} over the limit of ${maxSpineBuckets}; use a coarser grain or a shorter range`,
  );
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
