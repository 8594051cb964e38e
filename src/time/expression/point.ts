import { alignToGrain, floor, type Calendar } from '../calendar.ts';
import { shift } from '../duration.ts';
import type { Grain } from '../grain.ts';
import { fromWallTime } from '../wall-time.ts';
import type { Anchor, TimePoint, PointTerm, TimeExpression } from './tree.ts';

/** What stays fixed while an expression is evaluated. */
export interface TimeFrame {
  readonly calendar: Calendar;
  readonly anchors: Readonly<Record<Exclude<Anchor, 'ref'>, number>>;
  readonly smallestGrain: Grain;
}

export function evaluatePoint(point: TimePoint, reference: number, frame: TimeFrame): number {
  let instant = reference;
  for (const term of point) {
    if (term.kind === 'step') instant = shift(instant, term.span, term.sign, frame.calendar);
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

/** Every term of the range's ends and of its `as of` clauses. */
export function termsOf({ range, asOf }: TimeExpression): PointTerm[] {
  return [...asOf, ...(range.kind === 'points' ? [range.from, range.to] : [])].flat();
}
