import { compareGrains, grainLength, monthsIn } from '../time/grain.ts';
import type { TimeShift } from './dialect.ts';

/** A shift in the one unit that it is counted in. Hours and finer are elapsed time; the rest move the local date. */
export interface ShiftAmount {
  readonly milliseconds: number;
  readonly days: number;
  readonly months: number;
}

const none: ShiftAmount = { milliseconds: 0, days: 0, months: 0 };

export function shiftAmount(shift: TimeShift | undefined): ShiftAmount {
  if (!shift) return none;
  const { count, grain } = shift;
  const months = monthsIn[grain];
  if (months) return { ...none, months: count * months };
  const length = count * grainLength[grain];
  return compareGrains(grain, 'day') < 0
    ? { ...none, milliseconds: length }
    : { ...none, days: length / grainLength.day };
}
