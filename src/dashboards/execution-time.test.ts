import { expect, test } from 'vitest';
import { parseIsoDuration } from '../time/duration.ts';
import { roundToInterval } from './execution-time.ts';

test.each([
  ['PT20M', 'UTC', false, '2025-03-05T07:59:59Z', '2025-03-05T07:40:00Z'],
  ['PT7H', 'Asia/Kolkata', false, '2025-03-13T10:47:12Z', '2025-03-13T08:00:00Z'],
  ['P1D', 'Europe/Berlin', true, '2025-03-30T10:00:00Z', '2025-03-30T22:00:00Z'],
  ['P1D', 'UTC', true, '2025-03-05T00:00:00Z', '2025-03-05T00:00:00Z'],
  ['P10D', 'UTC', false, '2025-03-20T12:00:00Z', '2025-03-11T00:00:00Z'],
  // The first week of 2025 starts on 30 December.
  ['P2W', 'UTC', false, '2025-01-08T12:00:00Z', '2024-12-30T00:00:00Z'],
  ['P2W', 'UTC', false, '2025-01-13T12:00:00Z', '2025-01-13T00:00:00Z'],
  ['P3M', 'UTC', true, '2025-05-20T12:00:00Z', '2025-07-01T00:00:00Z'],
  ['P2Y', 'UTC', false, '2025-05-20T12:00:00Z', '2024-01-01T00:00:00Z'],
])('%s in %s, rounding up: %s, takes %s to %s', (text, timeZone, roundsUp, from, to) => {
  const [duration] = parseIsoDuration(text);
  expect(roundToInterval(Date.parse(from), { duration, timeZone, roundsUp })).toBe(Date.parse(to));
});
