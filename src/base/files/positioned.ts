import type { Place, SourceText } from '../errors.ts';

/** The path to a value in a document: keys of mappings and indexes of lists. */
export type PropertyPath = readonly PropertyKey[];

/** Plain data that knows where it was written. */
export interface Positioned {
  readonly data: unknown;
  /** Where the entry's key or the list's item stands; for keys that lead nowhere, the nearest entry above. */
  placeOf(keys: PropertyPath): Place;
  /** A scalar as text: a number or boolean as it was written (`007`, `1.10`). Anything else is empty. */
  textAt(keys: PropertyPath): SourceText;
}

export function valueAt(data: unknown, keys: PropertyPath): unknown {
  let value = data;
  for (const key of keys) {
    if (typeof value !== 'object' || value === null || !Object.hasOwn(value, key)) return undefined;
    value = (value as Record<PropertyKey, unknown>)[key];
  }
  return value;
}

/** Assigns an own property, even one named `__proto__`. */
export function setEntry(target: object, key: PropertyKey, value: unknown): void {
  if (key !== '__proto__') (target as Record<PropertyKey, unknown>)[key] = value;
  else Object.defineProperty(target, key, { value, enumerable: true, writable: true, configurable: true });
}

export function isScalarValue(value: unknown): value is string | number | bigint | boolean {
  return ['string', 'number', 'bigint', 'boolean'].includes(typeof value);
}

export function within(source: Positioned, prefix: PropertyPath): Positioned {
  return {
    data: valueAt(source.data, prefix),
    placeOf: (keys) => source.placeOf([...prefix, ...keys]),
    textAt: (keys) => source.textAt([...prefix, ...keys]),
  };
}

/** Data that has one place for the whole of it. */
export function placedAt(data: unknown, place: Place): Positioned {
  return {
    data,
    placeOf: () => place,
    textAt(keys) {
      const value = valueAt(data, keys);
      return { text: isScalarValue(value) ? String(value) : '', placeAt: () => place };
    },
  };
}

/** Writes a path of keys as `measures[2].name`. */
export function formatKeys(keys: PropertyPath): string {
  return keys
    .map((key, index) => (typeof key === 'number' ? `[${key}]` : (index > 0 ? '.' : '') + String(key)))
    .join('');
}

export type Locate = (offset: number) => Place;

/** Turns offsets in `text` into places, by binary search over its line starts. */
export function locator(text: string, path: string, firstLine = 1): Locate {
  const starts = [0];
  for (let end = text.indexOf('\n'); end >= 0; end = text.indexOf('\n', end + 1)) starts.push(end + 1);
  return (offset) => {
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle - 1;
    }
    return { path, line: low + firstLine, column: offset - (starts[low] ?? 0) + 1 };
  };
}
