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
