import type { Calendar } from '../time/calendar.ts';
import { compareGrains, grainLength, monthsIn, type Grain } from '../time/grain.ts';
import type { Decimal } from '../base/values/result.ts';
import type { RillBehaviour } from './rill-behaviour.ts';
import type { Syntax } from './syntax.ts';
import type { Expression, Select, Table } from './tree.ts';
import type { DurationPart } from '../time/duration.ts';

/** How one engine writes the few parts of a metrics query that differ between engines. */
export interface Dialect {
  readonly syntax: Syntax;
  /** Whether an alias hides a column of the same name inside its own SELECT. */
  readonly aliasesShadowColumns: boolean;
  /** Whether a null in an `in` list matches a list's NULL elements. Rill follows the engine here. */
  readonly nullMatchesElements: boolean;
  /** Whether Rill misreads the engine's answer to whether a dimension has NULLs. */
  readonly rillMissesSummaryNulls?: boolean;
  /** Whether a window's frame may be `RANGE … INTERVAL`. Where not, Sluice counts it in seconds, and Rill fails. */
  readonly hasIntervalFrames: boolean;
  /** Whether NULL sorts below every value, with no `NULLS LAST` to say otherwise. */
  readonly sortsNullLeast?: boolean;
  /** Whether only the rows of a GROUP BY can be sorted, so that a join must be grouped again. */
  readonly sortsOnlyGroups?: boolean;
  /** Whether a column of text may hold several values, and makes a row for each without being told to unnest. */
  readonly explodesLists?: boolean;
  /** Whether Rill needs a dimension's `column` in the table's own upper and lower case. */
  readonly needsExactColumnCase?: boolean;
  readonly rill: RillBehaviour;

  /** The text of a number that a double cannot be trusted with. */
  exactNumber(value: bigint | Decimal): string;
  /** A UTC timestamp, from `YYYY-MM-DD hh:mm:ss[.fraction]`. */
  timestamp(utc: string): Expression;
  asTimestamp(time: Expression): Expression;
  /** A date or timestamp as seconds since the epoch, with their fraction. */
  asSeconds(time: Expression): Expression;
  asFloat(number: Expression): Expression;
  /** Converts an unsigned integer to a signed one, so that subtracting a larger number does not wrap. */
  asSigned(integer: Expression): Expression;
  asText(value: Expression): Expression;
  /**
   * The instant at which a time's bucket starts, after moving the time by `shift`, which is no coarser. It has
   * the type that Rill's bucket has, since that decides how the engine reads a text that is compared with it.
   */
  floorTime(time: Expression, grain: Grain, calendar: Calendar, shift?: TimeShift): Expression;
  addMilliseconds(time: Expression, milliseconds: number): Expression;
  /** Selects a row for each of these instants, in the column `name`. */
  instants(epochMilliseconds: readonly number[], name: string): Select;
  /** Aggregates to the value in the earliest row that has one. Among rows of one time, the least value wins. */
  earliest(value: Expression, time: Expression): Expression;
  /** What Rill's summary takes for the least and the greatest value, on an engine with no `min` and `max` of text. */
  readonly extremes?: (value: Expression) => [Expression, Expression];
  /** Divides in floating point, where Rill's ratios are not a plain division. */
  readonly divide?: (dividend: Expression, divisor: Expression) => Expression;
  /** Stands for ILIKE, on an engine that lacks it. */
  readonly matches?: (text: Expression, pattern: Expression) => Expression;
  /** Counts the values that one row has in a column of text, on an engine that `explodesLists`. */
  readonly countValues?: (text: Expression) => Expression;

  /** A clause that follows FROM and makes a row for each element, and the element in those rows. */
  unnest(list: Expression, name: string): { clause: Expression; element: Expression };
  /** Tests whether any element of a list matches. The result is true or false, never NULL. */
  anyElement(list: Expression, matches: (element: Expression) => Expression): Expression;
  list(elements: readonly Expression[]): Expression;
  lookUp(key: Expression, lookup: TableLookup): Expression;
}

export type TimeShift = DurationPart;

/** A table that maps keys to values, for a dimension that is looked up. */
export interface TableLookup {
  readonly table: Table;
  readonly keyColumn: string;
  readonly valueColumn: string;
  /** The value for a key that the table lacks. */
  readonly fallback: Expression | undefined;
}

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
