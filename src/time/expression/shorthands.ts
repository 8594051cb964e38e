// The short forms of a range, each written out as two points in time.
import type { IsoDuration } from '../duration.ts';
import type { Grain } from '../grain.ts';
import type { RangeNode, TimePoint, PointTerm } from './tree.ts';

const ref: PointTerm = { kind: 'anchor', anchor: 'ref' };

function between(from: TimePoint, to: TimePoint): RangeNode {
  return { kind: 'points', from, to };
}

function one(sign: 1 | -1, grain: Grain): PointTerm {
  return { kind: 'step', sign, span: [{ count: 1, grain }] };
}

/** `7D` is `-7D to ref`. */
export function spanRange(span: IsoDuration): RangeNode {
  return between([{ kind: 'step', sign: -1, span }], [ref]);
}

/** An `iso_duration` counts back from the reference, and both of its ends are floored to `round_to_grain`. */
export function roundedRange(span: IsoDuration, floor: Grain | undefined): RangeNode {
  const end = { ...ref, floor };
  return between([end, { kind: 'step', sign: -1, span, floor }], [end]);
}

/** `MTD` is `ref/M to ref`. */
export function toDateRange(grain: Grain): RangeNode {
  return between([{ ...ref, floor: grain }], [ref]);
}

/** `inf` is `earliest to latest/g+1g`. */
export function allTimeRange(smallest: Grain): RangeNode {
  return between(
    [{ kind: 'anchor', anchor: 'earliest' }],
    [{ kind: 'anchor', anchor: 'latest', floor: smallest }, one(1, smallest)],
  );
}

const periods = { D: 'day', W: 'week', M: 'month', Q: 'quarter', Y: 'year' } as const;

/** The ranges that have names, such as `rill-MTD` and `rill-PW`. */
export const namedRanges: ReadonlyMap<string, RangeNode> = new Map(
  Object.entries(periods).flatMap(([letter, grain]): [string, RangeNode][] => {
    const throughToday = between([{ ...ref, floor: grain }], [{ ...ref, floor: 'day' }, one(1, 'day')]);
    const previous = between([{ ...one(-1, grain), floor: grain }], [{ ...ref, floor: grain }]);
    return [
      [grain === 'day' ? 'rill-TD' : `rill-${letter}TD`, throughToday],
      [`rill-P${letter}C`, previous],
      [`rill-P${letter}`, previous],
    ];
  }),
);
