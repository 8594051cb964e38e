import type { Place } from '../errors.ts';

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
