import type { Calendar, CalendarArithmetic } from '../calendar.ts';
import { shift } from '../duration.ts';
import { coarsestGrain, compareGrains, type Grain } from '../grain.ts';
import type { InstantRange } from '../instant.ts';
import { allTimeRange } from './shorthands.ts';
import type { Ordinal, TimePoint, RangeNode, Anchor, PointTerm, TimeExpression } from './tree.ts';

/** An evaluated range, before any `offset` clause has moved it. */
export interface Period extends InstantRange {
  readonly baseGrain: Grain | undefined;
  /** Where the period before this one starts, for `offset -1P`. */
  previousStart(): number;
}

const parents: Partial<Record<Grain, Grain>> = {
  second: 'minute',
  minute: 'hour',
  hour: 'day',
  day: 'month',
  week: 'month',
  month: 'year',
  quarter: 'year',
};

export function evaluateRange(
  range: RangeNode,
  asOf: readonly TimePoint[],
  origin: number,
  frame: TimeFrame,
): Period {
  if (range.kind === 'all') return evaluateRange(allTimeRange(frame.smallestGrain), asOf, origin, frame);
  const reference = asOf.reduceRight((instant, point) => evaluatePoint(point, instant, frame), origin);
  const at = (point: TimePoint, from = reference): number => evaluatePoint(point, from, frame);
  const { calendar, repeatsStart } = frame;
  const { add, floor } = frame.arithmetic;

  switch (range.kind) {
    case 'points': {
      const [start, end] = [at(range.from), at(range.to)];
      const baseGrain = coarsestGrain([grainOfPoint(range.from), grainOfPoint(range.to)]);
      const previousStart = (): number => {
        const again = at(range.from, start);
        // `MTD` and `earliest to now` do not move back when asked again, so they go back by their length.
        return again < start || repeatsStart ? again : start - (end - start);
      };
      return { start, end, baseGrain, previousStart };
    }
    case 'date':
      return oneUnit(at([range.date]), range.date.grain, frame);
    case 'date_pair': {
      const [start, end] = [at([range.from]), at([range.to])];
      return { start, end, baseGrain: range.from.grain, previousStart: () => start - (end - start) };
    }
    case 'ordinals':
      return oneUnit(ordinalStart(range.ordinals, asOf, reference, frame), range.ordinals[0].grain, frame);
    case 'iso_span': {
      const { span, grain } = range;
      const back = (from: number): number => floor(shift(from, span, -1, calendar, add), grain, calendar);
      const next = (from: number): number => floor(add(from, 1, grain, calendar), grain, calendar);
      const end = next(reference);
      const start = back(end);
      return { start, end, baseGrain: grain, previousStart: () => back(repeatsStart ? next(start) : start) };
    }
  }
}

function oneUnit(start: number, grain: Grain, { calendar, arithmetic: { add } }: TimeFrame): Period {
  const end = add(start, 1, grain, calendar);
  return { start, end, baseGrain: grain, previousStart: () => add(start, -1, grain, calendar) };
}

/** Ordinals count from the start of their parent, unless an `as of` has already snapped to their unit or a coarser one. */
function ordinalStart(
  ordinals: readonly Ordinal[],
  asOf: readonly TimePoint[],
  reference: number,
  { calendar, arithmetic: { add, floor, alignToGrain } }: TimeFrame,
): number {
  const outermost = ordinals.at(-1)?.grain ?? 'year';
  const snapped = asOf.flat().some((term) => term.floor && compareGrains(term.floor, outermost) >= 0);
  const parent = snapped ? undefined : parents[outermost];
  return ordinals.reduceRight(
    (instant, { grain, number }) => alignToGrain(add(instant, number - 1, grain, calendar), grain, calendar),
    parent ? floor(reference, parent, calendar) : reference,
  );
}

export interface TimeFrame {
  readonly calendar: Calendar;
  readonly anchors: Readonly<Record<Exclude<Anchor, 'ref'>, number>>;
  readonly smallestGrain: Grain;
  readonly arithmetic: CalendarArithmetic;
  /** If true, `offset -1P` always works out the start again from the old start, as Rill does. */
  readonly repeatsStart?: boolean;
}

export function evaluatePoint(point: TimePoint, reference: number, frame: TimeFrame): number {
  const { add, floor, alignToGrain, fromWallTime } = frame.arithmetic;
  let instant = reference;
  for (const term of point) {
    if (term.kind === 'step') instant = shift(instant, term.span, term.sign, frame.calendar, add);
    else if (term.kind === 'date') instant = fromWallTime(term.wallTime, frame.calendar.timeZone);
    else instant = term.anchor === 'ref' ? reference : frame.anchors[term.anchor];

    if (term.floor) instant = floor(instant, term.floor, frame.calendar);
    if (term.align) instant = alignToGrain(instant, term.align, frame.calendar);
  }
  return instant;
}

/** The grain that a point is written in. Only its last term decides that. */
export function grainOfPoint(point: TimePoint): Grain | undefined {
  const last = point.at(-1);
  return last && (last.floor ?? unitsOfTerm(last)[0]);
}

/** The units that a term is written in, leftmost first, without its snaps. */
export function unitsOfTerm(term: PointTerm): Grain[] {
  if (term.kind === 'anchor') return [];
  return term.kind === 'date' ? [term.grain] : term.span.map((part) => part.grain);
}

export function termsOf({ range, asOf }: TimeExpression): PointTerm[] {
  return [...asOf, ...(range.kind === 'points' ? [range.from, range.to] : [])].flat();
}
