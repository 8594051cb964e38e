import type { Calendar } from '../time/calendar.ts';
import type { Grain } from '../time/grain.ts';
import type { Decimal } from '../base/values/decimal.ts';
import type { Syntax } from './syntax.ts';
import type { Expression, Select, Table } from './tree.ts';

/** How one engine spells the few things that differ. */
export interface Dialect {
  readonly syntax: Syntax;
  /** Whether an alias hides a column of the same name inside its own SELECT. */
  readonly aliasesShadowColumns: boolean;
  /** Whether a null in an `in` list matches a list's NULL elements. Rill follows the engine here. */
  readonly nullMatchesElements: boolean;
  /** Whether Rill, to filter a list by anything but `in`, makes a row for each element. It earns a warning. */
  readonly rillJoinsListsToFilter: boolean;
  /** Whether a window's frame may be `RANGE … INTERVAL`. Where not, Sluice counts it in seconds, and Rill fails. */
  readonly hasIntervalFrames: boolean;

  /** The text of a number that a double cannot be trusted with. */
  exactNumber(value: bigint | Decimal): string;
  /** A UTC timestamp, from `YYYY-MM-DD hh:mm:ss[.fraction]`. */
  timestamp(utc: string): Expression;
  /** A date or timestamp as a UTC timestamp. */
  asTimestamp(time: Expression): Expression;
  /** A date or timestamp as seconds since the epoch, with their fraction. */
  asSeconds(time: Expression): Expression;
  asFloat(number: Expression): Expression;
  /** An unsigned integer as one that a larger can be taken from. */
  asSigned(integer: Expression): Expression;
  asText(value: Expression): Expression;
  /** The instant at which a time's bucket starts, after moving the time by `shift`, which is no coarser. */
  floorTime(time: Expression, grain: Grain, calendar: Calendar, shift?: TimeShift): Expression;
  addMilliseconds(time: Expression, milliseconds: number): Expression;
  /** A row for each of these instants, in the column `name`. */
  instants(epochMilliseconds: readonly number[], name: string): Select;
  /** The value in the earliest row that has one; the least, among rows of one time. */
  earliest(value: Expression, time: Expression): Expression;

  /** A clause that follows FROM and makes a row for each element, and the element in those rows. */
  unnest(list: Expression, name: string): { clause: Expression; element: Expression };
  /** True or false, never NULL. */
  anyElement(list: Expression, matches: (element: Expression) => Expression): Expression;
  countDistinctElements(list: Expression): Expression;
  lookUp(key: Expression, lookup: TableLookup): Expression;
}

export interface TimeShift {
  readonly count: number;
  readonly grain: Grain;
}

export interface TableLookup {
  readonly table: Table;
  readonly keyColumn: string;
  readonly valueColumn: string;
  /** For a key that the table lacks. */
  readonly fallback: Expression | undefined;
}
