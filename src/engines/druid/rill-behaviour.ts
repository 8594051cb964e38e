import { isTimeType } from '../../base/values/result.ts';
import type { RillBehaviour } from '../../sql/rill-behaviour.ts';
import { literal, sql } from '../../sql/tree.ts';

export const rillOnDruid: RillBehaviour = {
  joinsListsToFilter: false,
  pivotsNullAsZero: true,
  floorsDatesToHours: true,
  readsLookups: false,
  bindsQuotedQuestionMarks: false,
  inlinesBooleansAsNumbers: false,
  movesBucketsOn: 'utc',
  countsWeeksAs: 'spans',
  countsWholeUnits: true,
  cutsBoundsToDates: false,
  cutsBoundsToSeconds: false,
  stepsLocalClock: false,
  approximates: true,
  keepsWindowOrder: true,
  movesCalendarInUtc: true,
  refusesNumbersAsBooleans: true,
  // The column `time` has a reserved word for its name, and Rill does not quote it.
  refusesAnnotations: true,
  misreadGrains: ['millisecond', 'week', 'quarter'],
  refusesFetchedIntegers: true,
  castsTextToNumber: true,
  cutsListedFractions: true,
  losesConstantOfSpine: true,

  // Druid refuses a text that is no time, but one that is no number only matches no row.
  readsText: (text, type) => !isTimeType(type) || /^\s*-?\d/.test(text),
  readsNumber: (_number, { kind }) => kind === 'string',
  convertText: undefined,

  // Rill hands the rows to DuckDB to pivot, where a time has a zone.
  pivotHeading: (value, { kind }) =>
    kind === 'timestamp'
      ? sql`TIME_FORMAT(${value}, ${literal("yyyy-MM-dd HH:mm:ss'+00'")})`
      : sql`CAST(${value} AS VARCHAR)`,
};
