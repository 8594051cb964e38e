import { add, alignToGrain, floor } from '../calendar.ts';
import { shift } from '../duration.ts';
import { coarsestGrain, compareGrains, type Grain } from '../grain.ts';
import type { InstantRange } from '../instant.ts';
import { evaluatePoint, grainOfPoint, type TimeFrame } from './point.ts';
import { allTimeRange } from './shorthands.ts';
import type { Ordinal, TimePoint, RangeNode } from './tree.ts';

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
  const { calendar } = frame;

  switch (range.kind) {
    case 'points': {
      const [start, end] = [at(range.from), at(range.to)];
      const baseGrain = coarsestGrain([grainOfPoint(range.from), grainOfPoint(range.to)]);
      const previousStart = (): number => {
        const again = at(range.from, start);
        // `MTD` and `earliest to now` do not move back when asked again, so they go back by their length.
        return again < start ? again : start - (end - start);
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
      const back = (from: number): number => floor(shift(from, span, -1, calendar), grain, calendar);
      const end = floor(add(reference, 1, grain, calendar), grain, calendar);
      return { start: back(end), end, baseGrain: grain, previousStart: () => back(back(end)) };
    }
  }
}

function oneUnit(start: number, grain: Grain, { calendar }: TimeFrame): Period {
  const end = add(start, 1, grain, calendar);
  return { start, end, baseGrain: grain, previousStart: () => add(start, -1, grain, calendar) };
}

/** Ordinals count from the start of their parent, unless an `as of` has already snapped to their unit or a coarser one. */
function ordinalStart(
  ordinals: readonly Ordinal[],
  asOf: readonly TimePoint[],
  reference: number,
  { calendar }: TimeFrame,
): number {
  const outermost = ordinals.at(-1)?.grain ?? 'year';
  const snapped = asOf.flat().some((term) => term.floor && compareGrains(term.floor, outermost) >= 0);
  const parent = snapped ? undefined : parents[outermost];
  return ordinals.reduceRight(
    (instant, { grain, number }) => alignToGrain(add(instant, number - 1, grain, calendar), grain, calendar),
    parent ? floor(reference, parent, calendar) : reference,
  );
}
