import { expect, test } from 'vitest';
import { formatInstant, parseInstant } from './instant.ts';

test.each([
  ['2024-02-29', '2024-02-29T00:00:00Z'],
  ['0001-01-01 10:20:30.123999999Z', '0001-01-01T10:20:30.123Z'],
  ['1969-12-28T23:59:59.9999Z', '1969-12-28T23:59:59.999Z'],
  ['2016-12-28T23:59:60Z', '2016-12-28T23:59:59Z'],
  ['2024-02-29 10:20', '2024-02-29T10:20:00Z'],
  ['2024-02-29T10:20:30.120+01:00', '2024-02-29T09:20:30.12Z'],
  ['2024-02-29 10:20:30.123456-05', '2024-02-29T15:20:30.123Z'],
])('%s is %s', (text, expected) => {
  expect(formatInstant(parseInstant(text))).toBe(expected);
});

test.each([
  '',
  '2024',
  '2023-02-29',
  '2024-13-01',
  '2024-01-00',
  '2024-01-01T24:00:00Z',
  '2024-01-01T10:60Z',
  '2024-01-01Z',
  'March 1, 2024',
])('"%s" is no instant', (text) => {
  expect(parseInstant(text)).toBeUndefined();
});
