import { isNumberType, isTimeType } from '../../base/values/result.ts';
import type { RillBehaviour } from '../../sql/rill-behaviour.ts';
import { sql } from '../../sql/tree.ts';

// These patterns let through more than DuckDB can cast. It refuses the rest itself.
const numberText = /^\s*[+-]?(\.?\d|inf|nan)/i;
const timeText = /^\s*(-?\d+\D\d+\D\d|epoch|-?inf)/i;
const booleanText = /^(true|false|yes|no|[tfyn01])$/i;

export const rillOnDuckdb: RillBehaviour = {
  joinsListsToFilter: false,
  pivotsNullAsZero: false,
  floorsDatesToHours: true,
  readsLookups: false,
  bindsQuotedQuestionMarks: false,
  inlinesBooleansAsNumbers: false,
  movesBucketsOn: 'utc',
  countsWeeksAs: 'spans',
  cutsBoundsToDates: true,
  cutsBoundsToSeconds: false,
  stepsLocalClock: true,

  readsText(text, type) {
    if (isNumberType(type)) return numberText.test(text);
    if (isTimeType(type)) return timeText.test(text);
    return type.kind !== 'boolean' || booleanText.test(text);
  },

  readsNumber: () => false,

  listAsTexts: (list) => sql`CAST(${list} AS VARCHAR[])`,

  convertText: (text, like) =>
    typeof like === 'boolean' ? sql`TRY_CAST(${text} AS BOOLEAN)` : sql`TRY_CAST(${text} AS DOUBLE)`,

  // Rill's time spine has a time zone, which shows as `+00`.
  pivotHeading: (value, _type, fromSpine) =>
    sql`CAST(${fromSpine ? sql`CAST(${value} AS TIMESTAMPTZ)` : value} AS VARCHAR)`,
};
