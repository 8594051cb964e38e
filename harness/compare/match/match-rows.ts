import { exactKey, type Fingerprint } from './fingerprint.ts';
import { pairLoosely, type Entry } from './match-loosely.ts';
import { toDouble } from './numbers.ts';

/** The index of an actual row -> that of its expected row. */
export type Pairs = Map<number, number>;

/** Pairs as many rows as can be paired, in any order. */
export function matchRows(expected: readonly Fingerprint[], actual: readonly Fingerprint[]): Pairs {
  const pairs = pairByKey(expected.map(exactKey).entries(), actual.map(exactKey).entries());
  if (pairs.size === Math.min(expected.length, actual.length)) return pairs;
  const candidates = groupByShape(actual);
  for (const [shape, entries] of groupByShape(expected)) {
    pairLoosely(entries, candidates.get(shape) ?? [], pairs);
  }
  return pairs;
}

/** Pairs rows that have the same key, first with first. */
export function pairByKey(expected: Iterable<[number, string]>, actual: Iterable<[number, string]>): Pairs {
  const waiting = new Map<string, number[]>();
  for (const [index, key] of [...expected].reverse()) append(waiting, key, index);
  const pairs: Pairs = new Map();
  for (const [index, key] of actual) {
    const partner = waiting.get(key)?.pop();
    if (partner !== undefined) pairs.set(index, partner);
  }
  return pairs;
}

function groupByShape(rows: readonly Fingerprint[]): Map<string, Entry[]> {
  const groups = new Map<string, Entry[]>();
  for (const [index, { shape, loose }] of rows.entries()) {
    if (loose.length > 0)
      append(groups, shape, { index, loose, point: loose.map(({ value }) => toDouble(value)) });
  }
  return groups;
}

function append<T>(groups: Map<string, T[]>, key: string, item: T): void {
  const group = groups.get(key);
  if (group) group.push(item);
  else groups.set(key, [item]);
}
