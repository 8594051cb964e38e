import { add, type Calendar } from '../calendar.ts';
import { finestGrain, type Grain } from '../grain.ts';
import type { InstantRange } from '../instant.ts';
import { unitsOfTerm } from './point.ts';
import type { RangeNode, TimeExpression } from './tree.ts';

const stepsDown: Partial<Record<Grain, Grain>> = {
  year: 'month',
  quarter: 'month',
  month: 'day',
  week: 'day',
  day: 'hour',
  hour: 'minute',
  minute: 'second',
  second: 'millisecond',
};

/** The grain that suits a range: the base grain, made finer until the range holds two of it. */
export function rangeGrain(range: InstantRange, base: Grain, calendar: Calendar): Grain {
  const finer = stepsDown[base];
  return finer && add(range.end, -2, base, calendar) < range.start
    ? rangeGrain(range, finer, calendar)
    : base;
}

/** An expression's precision is its `by` unit, or else the finest unit in its range or its `as of` snaps. */
export function precisionOf({ range, asOf, by }: TimeExpression, smallest: Grain): Grain | undefined {
  const snaps = asOf.flat().flatMap((term) => [term.floor, term.align]);
  return by ?? finestGrain([...unitsOfRange(range, smallest), ...snaps]);
}

function unitsOfRange(range: RangeNode, smallest: Grain): (Grain | undefined)[] {
  switch (range.kind) {
    case 'all':
      return [smallest];
    case 'points':
      return [...range.from, ...range.to].flatMap((term) => [...unitsOfTerm(term), term.floor, term.align]);
    case 'ordinals':
      return range.ordinals.map((ordinal) => ordinal.grain);
    case 'date':
      return [range.date.grain];
    case 'date_pair':
      return [range.from.grain, range.to.grain];
    case 'iso_span':
      return [range.grain];
  }
}
