import { looseMatch, type LooseNumber } from './fingerprint.ts';
import { PointTree, type BoundingBox } from './point-tree.ts';

/** A row as a point, whose coordinates are the numbers that it matches within a tolerance. */
export interface RowPoint {
  readonly index: number;
  readonly loose: readonly LooseNumber[];
  readonly point: readonly number[];
}

/**
 * Adds to `pairs` (actual index -> expected index) until no more rows can be paired.
 *
 * Closeness is not transitive, so a row may have to give up its partner to one that has no other
 * choice: this is a maximum bipartite matching. A good guess does nearly all of it, and a search for
 * augmenting paths does the rest.
 */
export function pairLoosely(
  expected: readonly RowPoint[],
  actual: readonly RowPoint[],
  pairs: Map<number, number>,
): void {
  const unpaired = () => {
    const taken = new Set(actual.map(({ index }) => pairs.get(index)));
    return [
      expected.filter(({ index }) => !taken.has(index)),
      actual.filter(({ index }) => !pairs.has(index)),
    ] as const;
  };
  pairByRank(...unpaired(), 0, pairs);
  const [seekers, free] = unpaired();
  if (seekers.length === 0 || free.length === 0) return;

  const byIndex = new Map(expected.map((entry) => [entry.index, entry]));
  const holders = actual.map(({ index }) => byIndex.get(pairs.get(index) ?? -1));
  augment(seekers, actual, holders);
  for (const [id, { index }] of actual.entries()) {
    const holder = holders[id];
    if (holder) pairs.set(index, holder.index);
  }
}

/** Halves both sides along one axis after another, and pairs the rows that end up together. */
function pairByRank(
  expected: RowPoint[],
  actual: RowPoint[],
  depth: number,
  pairs: Map<number, number>,
): void {
  const [[a], [b]] = [expected, actual];
  if (!a || !b) return;
  if (expected.length === 1 && actual.length === 1) {
    if (looseMatch(a.loose, b.loose)) pairs.set(b.index, a.index);
    return;
  }
  const axis = depth % a.point.length;
  const halves = (entries: RowPoint[]) => {
    entries.sort((x, y) => (x.point[axis] ?? 0) - (y.point[axis] ?? 0));
    return [entries.slice(0, entries.length >> 1), entries.slice(entries.length >> 1)] as const;
  };
  const [left, right] = [halves(expected), halves(actual)];
  pairByRank(left[0], right[0], depth + 1, pairs);
  pairByRank(left[1], right[1], depth + 1, pairs);
}

/** Pothen and Fan's algorithm. `holders` has each actual row's expected row, and is changed in place. */
function augment(unpaired: RowPoint[], actual: readonly RowPoint[], holders: (RowPoint | undefined)[]): void {
  const points = actual.map(({ point }) => point);
  const [free, unvisited] = [new PointTree(points), new PointTree(points)];
  free.reset((id) => !holders[id]);
  // The direction of search flips in each round, so that searches do not run into the same dead ends.
  let downwards = false;
  const take = (tree: PointTree, entry: RowPoint) =>
    tree.take(boxAround(entry), (id) => looseMatch(entry.loose, actual[id]?.loose ?? []), downwards);

  function seek(seeker: RowPoint): boolean {
    // The seeker wants the first of these, whose holder wants the second, and so on.
    const path: number[] = [];
    for (;;) {
      const entry = holders[path.at(-1) ?? -1] ?? seeker;
      const end = take(free, entry);
      if (end !== undefined) {
        let mover: RowPoint | undefined = seeker;
        for (const id of [...path, end]) [holders[id], mover] = [mover, holders[id]];
        return true;
      }
      const next = take(unvisited, entry);
      if (next !== undefined) path.push(next);
      else if (path.pop() === undefined) return false;
    }
  }

  let seekers = unpaired.sort((a, b) => (a.point[0] ?? 0) - (b.point[0] ?? 0));
  for (let before = Infinity; seekers.length > 0 && seekers.length < before;) {
    before = seekers.length;
    unvisited.reset((id) => holders[id] !== undefined);
    seekers = seekers.filter((seeker) => !seek(seeker));
    downwards = !downwards;
  }
}

/** The box that holds a row's possible matches. It is a little too wide, to allow for rounding. */
function boxAround({ loose, point }: RowPoint): BoundingBox {
  return loose.map(({ tolerance, absoluteTolerance }, axis) => {
    const centre = point[axis] ?? 0;
    const relative = (Math.abs(centre) * (tolerance + 4 * Number.EPSILON)) / (1 - tolerance);
    const reach = relative + absoluteTolerance * (1 + 4 * Number.EPSILON) + Number.MIN_VALUE;
    return [centre - reach, centre + reach];
  });
}
