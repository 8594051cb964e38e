import { athenaSyntax } from '../../sql/outside-syntaxes.ts';
import type { DialectRules } from '../dialect.ts';
import { greatestAndLeast, ifThenElse } from '../functions/conditional.ts';
import { trinoFormat } from '../functions/date-formats.ts';
import { formatDate, parseDate } from '../functions/date-text.ts';
import * as dates from '../functions/dates.ts';
import { round, roundUnlessTied } from '../functions/numbers.ts';
import { read } from '../functions/rule.ts';
import { matches, replaceMatches } from '../functions/patterns.ts';
import * as text from '../functions/text.ts';
import * as casts from '../values/casts.ts';
import {
  byKind,
  floatQuotient,
  roundedQuotient,
  unknownQuotient,
  wholeQuotient,
} from '../values/division.ts';
import { asWritten, standardFunctions } from './standard.ts';

const parts = {
  ...dates.commonParts,
  week: dates.isoWeek,
  day_of_month: dates.commonParts.day,
  day_of_week: dates.weekday.mondayIs1,
  dow: dates.weekday.mondayIs1,
  day_of_year: dates.dayOfYear,
  doy: dates.dayOfYear,
  year_of_week: dates.isoYear,
};
const blanks = String.raw`E' \t\n\r\f' || chr(11)`;

export const trino: DialectRules = {
  grammar: { extras: [], syntax: { ...athenaSyntax, name: 'Trino' }, pipes: 'loosely' },
  spell: asWritten,
  columnName: ({ value }, _, { column }) => (value.kind === 'column' ? value.name.text : `_col${column}`),
  columnBeatsAlias: ['GROUP BY', 'HAVING'],
  nulls: 'last',
  fractions: 'decimal',
  productScale: 6,
  divide: byKind(wholeQuotient, unknownQuotient),
  byZero: 'error',
  average: byKind(
    floatQuotient,
    roundedQuotient((scale) => scale),
  ),
  datePlusDays: 'date',
  like: { escape: '' },
  casts: {
    int: casts.toInteger('away', 'INTEGER'),
    bigint: casts.toInteger('away'),
    double: casts.toFloat,
    decimal: casts.toDecimal([38, 0]),
    varchar: casts.toString('refused'),
    boolean: casts.toBoolean,
    date: casts.toDate,
    timestamp: casts.toWholeTimestamp,
  },
  aggregates: { listagg: 'listagg', count_if: 'count_if', bool_and: 'bool_and', bool_or: 'bool_or' },
  functions: {
    ...standardFunctions,
    ...dates.partFunctions(parts),
    if: ifThenElse,
    ...greatestAndLeast('spread'),
    round: (call) =>
      round('round', {
        integers: ['integer', 'integer'],
        keepsScale: call.count > 1,
        float: roundUnlessTied,
      })(call),
    ...text.trimCalls((name) => text.trim(name, blanks)),
    substr: text.substring,
    substring: text.substring,
    strpos: text.indexOf,
    position: text.position,
    starts_with: text.startsWith,
    regexp_like: matches('anywhere'),
    regexp_replace: replaceMatches('all'),
    date_parse: parseDate(trinoFormat, 'timestamp'),
    concat: text.concat('spread'),
    concat_ws: text.concatWithSeparator,
    now: dates.now,
    date: dates.dateOf,
    last_day_of_month: dates.lastDay,
    extract: dates.extract(parts),
    date_trunc: dates.dateTrunc('same'),
    date_add: dates.addUnits('date'),
    date_diff: (call) =>
      dates.wholeUnitsBetween(call.word(0), read.instant(call, 1), read.instant(call, 2), 'unknown'),
    date_format: formatDate(trinoFormat, 0),
  },
};
