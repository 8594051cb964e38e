import { Temporal } from 'temporal-polyfill';

const hour = 3_600_000;

/** The start of an instant's bucket, by walking the local calendar back one day at a time. */
export function bucketOf(instant, grain, zone, { firstDayOfWeek, firstMonthOfYear }) {
  const local = Temporal.Instant.fromEpochMilliseconds(instant).toZonedDateTimeISO(zone);
  if (grain === 'hour') return instant - (local.minute * 60_000 + local.second * 1000 + local.millisecond);
  const opens = {
    day: () => true,
    week: (date) => date.dayOfWeek === firstDayOfWeek,
    month: () => true,
    quarter: (date) => (date.month - firstMonthOfYear) % 3 === 0,
    year: (date) => date.month === firstMonthOfYear,
  }[grain];
  const byDays = grain === 'day' || grain === 'week';
  let date = byDays ? local.toPlainDate() : local.toPlainDate().with({ day: 1 });
  while (!opens(date)) date = date.subtract(byDays ? { days: 1 } : { months: 1 });
  return date.toZonedDateTime(zone).epochMilliseconds;
}

/** The buckets from the one that holds `start` on, for as long as `wanted(bucket, position)` says. */
export function bucketsFrom(start, grain, zone, calendar, wanted) {
  const stride = { hour: 1, day: 36, week: 180, month: 800, quarter: 2400, year: 9000 }[grain] * hour;
  const buckets = [];
  for (
    let at = bucketOf(start, grain, zone, calendar);
    wanted(at, buckets.length);
    at = bucketOf(at + stride, grain, zone, calendar)
  ) {
    buckets.push(at);
  }
  return buckets;
}
