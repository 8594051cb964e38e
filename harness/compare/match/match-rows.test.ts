import fc from 'fast-check';
import { expect, test } from 'vitest';
import { rowFingerprint, fingerprintsMatch } from './fingerprint.ts';
import { matchRows } from './match-rows.ts';
import { float } from '../testing/answers.ts';

const columns = [0, 1].map((index) => ({ index, type: float }));
const prints = (rows) => rows.map((row) => rowFingerprint(row, columns, { tolerance: 0.2 }));

/** The textbook algorithm, which looks at every pair. */
function mostPairs(expected, actual) {
  const holders = new Map();
  const place = (row, seen) =>
    actual.some((other) => {
      if (seen.has(other) || !fingerprintsMatch(row, other)) return false;
      seen.add(other);
      return (!holders.has(other) || place(holders.get(other), seen)) && holders.set(other, row);
    });
  return expected.filter((row) => place(row, new Set())).length;
}

test('under a tolerance, as many rows pair as can', () => {
  const number = fc.oneof(
    { arbitrary: fc.integer({ min: 5, max: 12 }), weight: 9 },
    fc.constantFrom(0, -5, -6, null),
  );
  const rows = fc.array(fc.tuple(number, number), { maxLength: 40, size: 'max' }).map(prints);
  const property = fc.property(rows, rows, (expected, actual) => {
    const pairs = matchRows(expected, actual);
    expect([...pairs].every(([a, e]) => fingerprintsMatch(expected[e], actual[a]))).toBe(true);
    expect(new Set(pairs.values()).size).toBe(pairs.size);
    expect(pairs.size).toBe(mostPairs(expected, actual));
  });
  fc.assert(property, { seed: 3, numRuns: 500 });
});

test('a chain of 20,000 rows in which each must yield to the next does not overflow the stack', () => {
  const chain = (from) => Array.from({ length: 20_000 }, (_, index) => [1e6 + from + index, 1]);
  const close = (rows) => rows.map((row) => rowFingerprint(row, columns, { tolerance: 1.5e-6 }));
  expect(matchRows(close(chain(0)), close(chain(1))).size).toBe(20_000);
});
