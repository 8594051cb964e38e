import type { RillBehaviour } from '../../sql/rill-behaviour.ts';
import { literal, sql } from '../../sql/tree.ts';

const integerText = /^[+-]?\d+$/;
const fractionText = /^[+-]?((\d+\.?\d*|\.\d+)(e[+-]?\d+)?|inf|nan)$/i;
const booleanText = /^(true|false|yes|no|on|off|(en|dis)abled?|[tfyn01])$/i;
const dateText = /^\d{4}\D\d\d?\D\d\d?$/;
/** A comparison takes a time in almost any form. A list takes only this one, which has no zone. */
const listedTimeText = /^\d{4}\D\d\d\D\d\d([ T]\d\d:\d\d:\d\d(\.\d+)?)?$/;

export const rillOnClickHouse: RillBehaviour = {
  joinsListsToFilter: true,
  pivotsNullAsZero: true,
  floorsDatesToHours: false,
  readsLookups: true,
  bindsQuotedQuestionMarks: true,
  inlinesBooleansAsNumbers: true,
  movesBucketsOn: 'local',
  countsWeeksAs: 'mondays',
  cutsBoundsToDates: false,
  cutsBoundsToSeconds: true,
  stepsLocalClock: false,
  searchesListFields: true,
  refusesDecimalConditions: true,
  cutsListedDecimals: true,
  needsCommonListType: true,
  refusesEmptyPivot: true,

  readsText(text, { kind }, inList) {
    if (kind === 'integer') return integerText.test(text);
    if (kind === 'float' || kind === 'decimal') return fractionText.test(text);
    if (kind === 'date') return dateText.test(text);
    if (kind === 'timestamp') return inList ? listedTimeText.test(text) : /^\d/.test(text);
    return kind !== 'boolean' || booleanText.test(text);
  },

  readsNumber: (number, { kind }, inList) =>
    inList
      ? kind === 'string' || (Number.isInteger(number) && ['date', 'timestamp'].includes(kind))
      : kind === 'timestamp',

  convertText: undefined,

  // Rill hands the rows to DuckDB to pivot. There every time has a zone, and every fraction is a double.
  pivotHeading(value, { kind }) {
    if (kind === 'timestamp')
      return sql`replaceRegexpOne(toString(toDateTime64(${value}, 6, 'UTC')), ${literal('\\.0*$|(\\.\\d*?)0*$')}, ${literal('\\1+00')})`;
    if (kind === 'float' || kind === 'decimal')
      return sql`replaceRegexpOne(toString(toFloat64(${value})), ${literal('^-?\\d+$')}, ${literal('\\0.0')})`;
    return kind === 'list' ? sql`toJSONString(${value})` : sql`toString(${value})`;
  },
};
