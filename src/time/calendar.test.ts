import fc from 'fast-check';
import { Temporal } from 'temporal-polyfill';
import { expect, test } from 'vitest';
import { add, alignToGrain, floor, utcCalendar } from './calendar.ts';
import { grains } from './grain.ts';
import { formatInstant } from './instant.ts';

const inZone = (timeZone) => ({ ...utcCalendar, timeZone });
const added = (text, count, grain, zone = 'UTC') =>
  formatInstant(add(Date.parse(text), count, grain, inZone(zone)));
const floored = (text, grain, zone) => formatInstant(floor(Date.parse(text), grain, inZone(zone)));

const zones = [
  'UTC',
  'America/New_York',
  'America/Santiago',
  'America/Havana',
  'Europe/London',
  'Asia/Beirut',
  'Asia/Amman',
  'Asia/Kathmandu',
  'Australia/Lord_Howe',
  'Pacific/Chatham',
];

/** Within two days of a clock change, where there is one. */
const moments = fc
  .record({
    timeZone: fc.constantFrom(...zones),
    firstDayOfWeek: fc.integer({ min: 1, max: 7 }),
    firstMonthOfYear: fc.integer({ min: 1, max: 12 }),
    day: fc.integer({ min: 14_000, max: 20_000 }),
    minutes: fc.oneof(fc.integer({ min: -90, max: 90 }), fc.integer({ min: -2880, max: 2880 })),
  })
  .map(({ day, minutes, ...calendar }) => {
    const near = Temporal.Instant.fromEpochMilliseconds(day * 86_400_000).toZonedDateTimeISO(
      calendar.timeZone,
    );
    return {
      calendar,
      instant: (near.getTimeZoneTransition('next') ?? near).epochMilliseconds + minutes * 60_000,
    };
  });

test('a floor is never after its instant, and is its own floor', () => {
  const law = fc.property(moments, fc.constantFrom(...grains), ({ instant, calendar }, grain) => {
    const start = floor(instant, grain, calendar);
    expect(start).toBeLessThanOrEqual(instant);
    expect(floor(start, grain, calendar)).toBe(start);
  });
  fc.assert(law, { seed: 1, numRuns: 600 });
});

test('from a day up, a step from the start of a bucket reaches the start of the next', () => {
  const law = fc.property(moments, fc.constantFrom(...grains.slice(4)), ({ instant, calendar }, grain) => {
    const start = floor(instant, grain, calendar);
    const next = add(start, 1, grain, calendar);
    expect(next).toBeGreaterThan(instant);
    expect(floor(next, grain, calendar)).toBe(next);
  });
  fc.assert(law, { seed: 2, numRuns: 400 });
});

test('in UTC, add agrees with Temporal', () => {
  const instants = fc.integer({ min: -4e12, max: 4e12 });
  const units = fc.constantFrom(...grains.filter((grain) => grain !== 'quarter'));
  const law = fc.property(instants, fc.integer({ min: -50, max: 50 }), units, (instant, count, grain) => {
    const moment = Temporal.Instant.fromEpochMilliseconds(instant).toZonedDateTimeISO('UTC');
    expect(add(instant, count, grain, utcCalendar)).toBe(
      moment.add({ [`${grain}s`]: count }).epochMilliseconds,
    );
  });
  fc.assert(law, { seed: 3, numRuns: 400 });
});

test('months clamp to their last day', () => {
  expect(added('2023-11-30T08:00:00Z', 1, 'quarter')).toBe('2024-02-29T08:00:00Z');
  expect(added('2024-02-29T08:00:00Z', -1, 'year')).toBe('2023-02-28T08:00:00Z');
});

test('a skipped time moves back west of UTC, and forward in London', () => {
  expect(added('2024-03-09T07:30:00Z', 1, 'day', 'America/New_York')).toBe('2024-03-10T06:30:00Z');
  expect(added('2024-03-30T01:30:00Z', 1, 'day', 'Europe/London')).toBe('2024-03-31T01:30:00Z');
});

test('a repeated time is the first west of UTC, and the second in London', () => {
  expect(added('2024-11-02T05:30:00Z', 1, 'day', 'America/New_York')).toBe('2024-11-03T05:30:00Z');
  expect(added('2024-10-26T00:30:00Z', 1, 'day', 'Europe/London')).toBe('2024-10-27T01:30:00Z');
});

test('a day with no midnight starts at its first instant, and the next at midnight', () => {
  expect(floored('2024-09-08T15:00:00Z', 'day', 'America/Santiago')).toBe('2024-09-08T04:00:00Z');
  expect(added('2024-09-08T04:00:00Z', 1, 'day', 'America/Santiago')).toBe('2024-09-09T03:00:00Z');
});

test('hours are local, and a repeated one is two buckets', () => {
  expect(floored('2024-05-01T10:10:00Z', 'hour', 'Asia/Kathmandu')).toBe('2024-05-01T09:15:00Z');
  expect(floored('2024-10-27T00:30:00Z', 'hour', 'Europe/London')).toBe('2024-10-27T00:00:00Z');
  expect(floored('2024-10-27T01:30:00Z', 'hour', 'Europe/London')).toBe('2024-10-27T01:00:00Z');
});

test('weeks, quarters and years follow the calendar', () => {
  const calendar = { timeZone: 'UTC', firstDayOfWeek: 7, firstMonthOfYear: 2 };
  const start = (grain) =>
    formatInstant(floor(Date.parse('2024-01-10T12:00:00Z'), grain, calendar)).slice(0, 10);
  expect(['week', 'quarter', 'year'].map(start)).toEqual(['2024-01-07', '2023-11-01', '2023-02-01']);
});

test('weeks align by the local weekday', () => {
  const fridayInTokyo = Date.parse('2024-02-29T15:00:00Z');
  expect(formatInstant(alignToGrain(fridayInTokyo, 'week', inZone('Asia/Tokyo')))).toBe(
    '2024-03-03T15:00:00Z',
  );
  expect(formatInstant(alignToGrain(fridayInTokyo, 'week', utcCalendar))).toBe('2024-02-26T00:00:00Z');
});
