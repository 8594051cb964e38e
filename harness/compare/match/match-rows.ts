import { groupBy } from '../../../src/base/index.ts';
import { exactKey, type RowFingerprint } from './fingerprint.ts';
import { pairLoosely, type RowPoint } from './match-loosely.ts';
import { toDouble } from './numbers.ts';

/** Maps the index of an actual row to the index of the expected row that it matches. */
export type RowPairs = Map<number, number>;

/** Pairs as many rows as can be paired, in any order. */
export function matchRows(expected: readonly RowFingerprint[], actual: readonly RowFingerprint[]): RowPairs {
  const pairs = pairByKey(expected.map(exactKey).entries(), actual.map(exactKey).entries());
  if (pairs.size === Math.min(expected.length, actual.length)) return pairs;
  const candidates = groupByShape(actual);
  for (const [shape, entries] of groupByShape(expected)) {
    pairLoosely(entries, candidates.get(shape) ?? [], pairs);
  }
  return pairs;
}

/** Pairs rows that have the same key, first with first. */
export function pairByKey(
  expected: Iterable<[number, string]>,
  actual: Iterable<[number, string]>,
): RowPairs {
  const waiting = groupBy([...expected].reverse(), ([, key]) => key);
  const pairs: RowPairs = new Map();
  for (const [index, key] of actual) {
    const partner = waiting.get(key)?.pop();
    if (partner !== undefined) pairs.set(index, partner[0]);
  }
  return pairs;
}

/** Only rows with numbers that match within a tolerance are kept, since the rest are paired exactly. */
function groupByShape(rows: readonly RowFingerprint[]): Map<string, RowPoint[]> {
  const points = rows.flatMap(({ shape, loose }, index) =>
    loose.length === 0 ? [] : [{ shape, index, loose, point: loose.map(({ value }) => toDouble(value)) }],
  );
  return groupBy(points, ({ shape }) => shape);
}
