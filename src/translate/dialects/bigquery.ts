import { bigquerySyntax } from '../../sql/outside-syntaxes.ts';
import type { FunctionCall, DialectRules, FunctionRule } from '../dialect.ts';
import { coalesce, greatestAndLeast, ifThenElse } from '../functions/conditional.ts';
import { bigqueryFormat } from '../functions/date-formats.ts';
import { formatDate, parseDate } from '../functions/date-text.ts';
import * as dates from '../functions/dates.ts';
import { operator, round, roundUnlessTied, floorAndCeil } from '../functions/numbers.ts';
import { read } from '../functions/rule.ts';
import { matches, replaceMatches } from '../functions/patterns.ts';
import * as text from '../functions/text.ts';
import { refuse } from '../refusal.ts';
import { calculate } from '../values/arithmetic.ts';
import * as casts from '../values/casts.ts';
import { widen } from '../values/convert.ts';
import { byKind, floatQuotient, roundedQuotient } from '../values/division.ts';
import { typed } from '../values/typed.ts';
import { asWritten, standardFunctions } from './standard.ts';

const weekdays = ['sunday', 'monday', 'tuesday', 'wednesday', 'thursday', 'friday', 'saturday'];

/** The day on which a unit's weeks start, if it is a week. */
function weekStart(unit: string): number | undefined {
  if (unit === 'week' || unit === 'isoweek') return unit === 'week' ? 0 : 1;
  const day = weekdays.findIndex((name) => unit === `week(${name})`);
  return day < 0 ? undefined : day;
}

const truncate: FunctionRule = (call) => {
  const [instant, start] = [dates.instantAt(call, 0), weekStart(call.word(1))];
  if (start === undefined) return dates.truncate(instant, call.word(1), 'same');
  return widen(typed('timestamp', dates.startOfWeek(instant.sql, start)), { kind: instant.kind });
};

const ends = (call: FunctionCall) => [read.instant(call, 1), read.instant(call, 0)] as const;

const dateDiff: FunctionRule = (call) => {
  // DATE_DIFF counts whole units of timestamps but boundaries of datetimes, and the lake has one type for both.
  [0, 1].forEach((index) => dates.requireDate(call, index));
  const start = weekStart(call.word(2));
  return dates.boundariesBetween(start === undefined ? call.word(2) : 'week', ...ends(call), start ?? 0);
};

const blanks = String.raw`E' \t\n\r\f' || chr(11) || chr(133) || chr(160)`;
const divide = byKind(
  floatQuotient,
  roundedQuotient(() => 9),
);
const integer = casts.toInteger('away');
const format = formatDate(bigqueryFormat, 1);

export const bigquery: DialectRules = {
  grammar: {
    extras: ['INTERVAL expression', 'GROUP BY ALL', '* EXCEPT', 'trailing comma', 'raw strings'],
    syntax: bigquerySyntax,
    pipes: 'unknown',
  },
  spell: asWritten,
  columnName: ({ value }, _, { unnamed }) => (value.kind === 'column' ? value.name.text : `f${unnamed}_`),
  columnBeatsAlias: [],
  nulls: 'low',
  fractions: 'float',
  divide,
  byZero: 'error',
  average: divide,
  productScale: 9,
  roundsProducts: true,
  datePlusDays: 'timestamp',
  like: { escape: '\\' },
  casts: {
    int64: integer,
    int: integer,
    bigint: integer,
    float64: casts.toFloat,
    double: casts.toFloat,
    decimal: casts.toDecimal([38, 9]),
    string: casts.toString('refused'),
    text: casts.toString('refused'),

    boolean: casts.toBoolean,
    date: casts.toDate,
    datetime: casts.toTimestamp,
    timestamp: casts.toTimestamp,
    timestamptz: casts.toTimestamp,
  },
  aggregates: {
    string_agg: 'string_agg',
    countif: 'count_if',
    logical_and: 'bool_and',
    logical_or: 'bool_or',
  },
  functions: {
    ...standardFunctions,
    if: ifThenElse,
    ifnull: coalesce,
    ...greatestAndLeast('spread'),
    div: operator('DIV'),
    safe_divide: (call) => calculate('/', call.value(0), call.value(1), { ...call.dialect, byZero: 'null' }),
    round: round('round', { integers: ['float', 'float'], float: roundUnlessTied }),
    ...floorAndCeil('float'),
    ...text.trimCalls((name) => text.trim(name, blanks)),
    substr: text.substring,
    substring: text.substring,
    ...text.leftAndRight('refused'),
    strpos: text.indexOf,
    starts_with: text.startsWith,
    ends_with: text.endsWith,
    regexp_contains: matches('anywhere'),
    regexp_replace: replaceMatches('all'),
    char_length: text.characterLength,
    parse_date: parseDate(bigqueryFormat, 'date', 1),
    concat: text.concat('spread'),
    current_datetime: dates.now,
    date: (call) => (call.count === 3 ? dates.makeDate : dates.dateOf)(call),
    last_day: dates.lastDay,
    extract: dates.extract({
      ...dates.commonParts,
      week: dates.sundayWeek,
      isoweek: dates.isoWeek,
      isoyear: dates.isoYear,
      dayofweek: dates.weekday.sundayIs1,
      dayofyear: dates.dayOfYear,
    }),
    date_trunc: truncate,
    datetime_trunc: truncate,
    timestamp_trunc: truncate,
    date_add: dates.addInterval('+'),
    date_sub: dates.addInterval('-'),
    datetime_add: dates.addInterval('+', 'timestamp'),
    datetime_sub: dates.addInterval('-', 'timestamp'),
    timestamp_add: dates.addInterval('+', 'timestamp'),
    timestamp_sub: dates.addInterval('-', 'timestamp'),
    date_diff: dateDiff,
    timestamp_diff: (call) =>
      /^(day|hour|minute|second)$/.test(call.word(2))
        ? dates.wholeUnitsBetween(call.word(2), ...ends(call), 'unknown')
        : refuse(`${call.name} in ${call.word(2)}s`),
    format_date: format,
    format_datetime: format,
    format_timestamp: format,
  },
};
