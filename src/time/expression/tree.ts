import type { IsoDuration } from '../duration.ts';
import type { Grain } from '../grain.ts';

/** A parsed time expression. Each `at` is an offset in the text, for errors that only evaluation finds. */
export interface TimeExpression {
  readonly range: RangeNode;
  readonly asOf: readonly TimePoint[];
  /** The reference that the `as of` chain starts from. */
  readonly origin: 'now' | 'watermark';
  readonly by?: Grain | undefined;
  readonly zone?: { readonly name: string; readonly at: number } | undefined;
  readonly offset?: RangeOffset | undefined;
  /** Whether it has a count or a zone that Rill cannot read. */
  readonly misread?: boolean;
  /** What is likely a mistake in it, although Rill accepts it. */
  readonly mistakes?: readonly string[];
}

/** The range that an expression starts with. Spans, to-date forms and `rill-` names all become `points`. */
export type RangeNode =
  | { readonly kind: 'all' }
  | { readonly kind: 'points'; readonly from: TimePoint; readonly to: TimePoint }
  | { readonly kind: 'ordinals'; readonly ordinals: readonly [Ordinal, ...Ordinal[]] }
  | { readonly kind: 'date'; readonly date: LocalDate }
  | { readonly kind: 'date_pair'; readonly from: LocalDate; readonly to: LocalDate }
  | { readonly kind: 'iso_span'; readonly span: IsoDuration; readonly grain: Grain };

/** One link of a range such as `W2 of M3`. */
export interface Ordinal {
  readonly grain: Grain;
  /** Which one it is, counting from 1. */
  readonly number: number;
}

/** A point in time, as terms that apply from left to right: `latest/D+1D`. */
export type TimePoint = readonly PointTerm[];

export type PointTerm = (TimeStep | { readonly kind: 'anchor'; readonly anchor: Anchor } | LocalDate) & {
  readonly floor?: Grain | undefined;
  readonly align?: Grain | undefined;
};

export interface TimeStep {
  readonly kind: 'step';
  readonly sign: 1 | -1;
  readonly span: IsoDuration;
}

export const anchors = ['ref', 'now', 'latest', 'watermark', 'earliest'] as const;

export type Anchor = (typeof anchors)[number];

export interface LocalDate {
  readonly kind: 'date';
  readonly wallTime: number;
  /** The grain of the last field that is written: `2025-03` has the grain of a month. */
  readonly grain: Grain;
}

export type RangeOffset = (TimeStep | { readonly kind: 'previous_period' }) & { readonly at: number };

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
