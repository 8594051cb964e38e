/** The least and the greatest coordinate on each axis. */
export type BoundingBox = readonly (readonly [number, number])[];

interface Branch {
  readonly id: number;
  readonly point: readonly number[];
  readonly axis: number;
  readonly below: Branch | undefined;
  readonly above: Branch | undefined;
  taken: boolean;
  /** Whether this point and all under it are taken. */
  spent: boolean;
}

/** A k-d tree that hands out each of its points once. A point's id is its index. */
export class PointTree {
  readonly #root: Branch | undefined;

  constructor(points: readonly (readonly number[])[]) {
    // An axis on which all points agree would only double the branches to search.
    const [first = []] = points;
    const axes = [...first.keys()].filter((axis) => points.some((point) => point[axis] !== first[axis]));
    const entries = points.map((point, id) => ({ id, point }));
    this.#root = grow(entries, axes, 0);
  }

  /** Takes a point in the box that `accepts` agrees to, trying low coordinates first unless `downwards`. */
  take(box: BoundingBox, accepts: (id: number) => boolean, downwards: boolean): number | undefined {
    return take(this.#root, box, accepts, downwards);
  }

  /** Puts back exactly the points that are `available`. */
  reset(available: (id: number) => boolean): void {
    reset(this.#root, available);
  }
}

function grow(entries: Pick<Branch, 'id' | 'point'>[], axes: number[], depth: number): Branch | undefined {
  const axis = axes[depth % axes.length] ?? 0;
  entries.sort((a, b) => (a.point[axis] ?? 0) - (b.point[axis] ?? 0));
  const middle = entries.length >> 1;
  const entry = entries[middle];
  if (!entry) return undefined;
  const below = grow(entries.slice(0, middle), axes, depth + 1);
  const above = grow(entries.slice(middle + 1), axes, depth + 1);
  return { id: entry.id, point: entry.point, axis, below, above, taken: false, spent: false };
}

function take(
  branch: Branch | undefined,
  box: BoundingBox,
  accepts: (id: number) => boolean,
  downwards: boolean,
): number | undefined {
  if (!branch || branch.spent) return undefined;
  const split = branch.point[branch.axis] ?? 0;
  const side = box[branch.axis] ?? [split, split];
  const below = side[0] <= split ? branch.below : undefined;
  const above = side[1] >= split ? branch.above : undefined;
  let found = take(downwards ? above : below, box, accepts, downwards);
  if (found === undefined && !branch.taken && contains(box, branch.point) && accepts(branch.id)) {
    branch.taken = true;
    found = branch.id;
  }
  found ??= take(downwards ? below : above, box, accepts, downwards);
  if (found !== undefined) settle(branch);
  return found;
}

function reset(branch: Branch | undefined, available: (id: number) => boolean): void {
  if (!branch) return;
  reset(branch.below, available);
  reset(branch.above, available);
  branch.taken = !available(branch.id);
  settle(branch);
}

function settle(branch: Branch): void {
  branch.spent = branch.taken && (branch.below?.spent ?? true) && (branch.above?.spent ?? true);
}

function contains(box: BoundingBox, point: readonly number[]): boolean {
  return box.every((side, axis) => side[0] <= (point[axis] ?? 0) && (point[axis] ?? 0) <= side[1]);
}
