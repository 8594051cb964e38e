import type { LogicalType } from '../base/values/result.ts';
import type { Grain } from '../time/grain.ts';
import type { Expression, Scalar } from './tree.ts';

/** What Rill's own SQL does on one engine. Sluice either does the same, or reports that it does not. */
export interface RillBehaviour {
  /** To filter a list by anything but `in`, Rill makes a row for each element, so a row may count twice. */
  readonly joinsListsToFilter: boolean;
  /** Before it pivots, Rill replaces each NULL by its type's zero. */
  readonly pivotsNullAsZero: boolean;
  /** Rill can floor a date to an hour or less without being given a time zone. */
  readonly floorsDatesToHours: boolean;
  /** Rill can look a dimension up in a dictionary. */
  readonly readsLookups: boolean;
  /** Rill's driver takes any `?` for a parameter, even one in quotes. */
  readonly bindsQuotedQuestionMarks: boolean;
  /** When Rill writes fetched rows back into SQL, a boolean becomes 0 or 1. */
  readonly inlinesBooleansAsNumbers: boolean;
  /** The clock on which Rill moves a comparison's days, weeks and months. */
  readonly movesBucketsOn: 'utc' | 'local';
  /** How Rill counts the weeks between two dates: as whole spans of seven days, or as Mondays passed. */
  readonly countsWeeksAs: 'spans' | 'mondays';
  /** Rill counts the whole units that have passed between two times, and not the boundaries. */
  readonly countsWholeUnits?: boolean;
  /** Rill moves a week or a year to its first day in UTC, whatever the zone, and leaves quarters where they are. */
  readonly movesCalendarInUtc?: boolean;
  /** Under Rill's SQL, rows can stay in a window's order although the query sorts otherwise. */
  readonly keepsWindowOrder?: boolean;
  /** The engine estimates distinct counts, and ranks one dimension by a top N of each segment. */
  readonly approximates?: boolean;
  /** A time range's bounds are cut to their UTC dates on a DATE dimension. */
  readonly cutsBoundsToDates: boolean;
  /** Rill's driver sends a time range's bounds in whole seconds. */
  readonly cutsBoundsToSeconds: boolean;
  /** The engine makes Rill's time spines and floors by the local clock alone, which repeats and skips. */
  readonly stepsLocalClock: boolean;
  /** `in` with a field that holds a list looks among its elements. */
  readonly searchesListFields?: true;
  /** A decimal cannot stand alone as a condition. */
  readonly refusesDecimalConditions?: true;
  /** A number in a list is cut, and not rounded, to the scale of the decimal that it is compared with. */
  readonly cutsListedDecimals?: true;
  /** To look for values in a list of numbers, the engine needs a type that holds both exactly. */
  readonly needsCommonListType?: true;
  /** Converts a list to texts, if that is how the engine looks for texts in a list of another type. */
  readonly listAsTexts?: (list: Expression) => Expression;
  /** To compare a text field with a number, the engine converts the field, and never fails. */
  readonly castsTextToNumber?: true;
  /** In a list of several numbers, the engine cuts a fraction to the type of the field. */
  readonly cutsListedFractions?: true;
  /** In the rows that a spine fills in, the engine gives NULL for a dimension that the spine holds to one value. */
  readonly losesConstantOfSpine?: true;
  /** When Rill filters by the values that it has fetched, it sends an integer in a form that the engine refuses. */
  readonly refusesFetchedIntegers?: true;
  /** Rill fails on a pivot of no rows. */
  readonly refusesEmptyPivot?: true;
  /** Only a boolean can stand alone as a condition, and a number is compared with one only by `eq` and `neq`. */
  readonly refusesNumbersAsBooleans?: true;
  /** The engine cannot parse the SQL with which Rill reads a table of annotations. */
  readonly refusesAnnotations?: true;
  /** The grains by which Rill cannot move a comparison's buckets, since the engine takes them for others. */
  readonly misreadGrains?: readonly Grain[];

  /** Whether the engine converts this text of a filter to the field's type, in a comparison or in a list. */
  readsText(text: string, type: LogicalType, inList: boolean): boolean;
  /** Whether the engine converts this number of a filter to a text or a time. */
  readsNumber(number: number, type: LogicalType, inList: boolean): boolean;
  /**
   * Converts a text field to the type of the number or boolean that it is compared with, and gives NULL for a
   * text that is no such value. It is undefined if the engine refuses such a comparison.
   */
  readonly convertText: ((text: Expression, like: Scalar) => Expression) | undefined;
  /** Spells a pivoted value as it stands in a column's name. */
  pivotHeading(value: Expression, type: LogicalType, fromSpine: boolean): Expression;
}
