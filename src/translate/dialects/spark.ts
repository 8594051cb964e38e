import { mysqlSyntax } from '../../sql/outside-syntaxes.ts';
import type { DialectRules, FunctionRule } from '../dialect.ts';
import { coalesce, greatestAndLeast, ifThenElse } from '../functions/conditional.ts';
import { sparkFormat } from '../functions/date-formats.ts';
import { formatDate, parseDate } from '../functions/date-text.ts';
import * as dates from '../functions/dates.ts';
import { round } from '../functions/numbers.ts';
import { rule } from '../functions/rule.ts';
import { matches, replaceMatches } from '../functions/patterns.ts';
import * as text from '../functions/text.ts';
import { refuse } from '../refusal.ts';
import * as casts from '../values/casts.ts';
import { byKind, floatQuotient, roundedQuotient, unknownQuotient } from '../values/division.ts';
import { asWritten, plainColumnName, standardFunctions } from './standard.ts';

const addDays = (sign: '+' | '-') =>
  rule(['instant', 'integer'], 'date', (instant, days) => `(CAST(${instant} AS DATE) ${sign} ${days})`);
const { second: _second, ...wholeParts } = dates.commonParts;

const trunc: FunctionRule = (call) =>
  /^(year|quarter|month|week)$/.test(call.word(1))
    ? dates.truncate(dates.instantAt(call, 0), call.word(1), 'date')
    : refuse(`TRUNC() to '${call.word(1)}'`);

/** Only one argument is taken, because Spark's versions disagree on which of two is the text. */
const trim = (name: string) => rule(['text'], 'text', (value) => `${name}(${value}, ' ')`);

export const spark: DialectRules = {
  grammar: {
    extras: ['::', '<=>', 'DIV', 'ILIKE', 'RLIKE', 'GROUP BY ALL', 'MINUS', '* EXCEPT', 'raw strings'],
    syntax: {
      ...mysqlSyntax,
      name: 'Spark',
      doubledQuotes: false,
      lineComments: ['--'],
      nestedComments: true,
    },
    pipes: 'unknown',
  },
  spell: asWritten,
  columnName: plainColumnName(asWritten),
  lateralAliases: true,
  columnBeatsAlias: ['GROUP BY'],
  nulls: 'low',
  fractions: 'decimal',
  // A product that needs over 38 digits keeps only six after its point.
  productScale: 6,
  divide: byKind(floatQuotient, unknownQuotient),
  byZero: 'error',
  average: byKind(
    floatQuotient,
    roundedQuotient((scale) => scale + 4),
  ),
  datePlusDays: 'date',
  like: { escape: '\\' },
  casts: {
    int: casts.toInteger('truncate', 'INTEGER'),
    bigint: casts.toInteger('truncate'),
    double: casts.toFloat,
    decimal: casts.toDecimal([10, 0], 'shortest'),
    string: casts.toString('refused'),
    text: casts.toString('refused'),
    boolean: casts.toBoolean,
    date: casts.toDate,
    timestamp: casts.toTimestamp,
  },
  aggregates: {
    listagg: 'listagg',
    string_agg: 'listagg',
    count_if: 'count_if',
    bool_and: 'bool_and',
    bool_or: 'bool_or',
  },
  functions: {
    ...standardFunctions,
    ...text.trimFromForms(),
    ...text.trimCalls(trim),
    if: ifThenElse,
    ifnull: coalesce,
    nvl: coalesce,
    ...greatestAndLeast('skipped'),
    round: round('round', {
      integers: ['integer', 'integer'],
      // Spark rounds the digits that the float prints as.
      float: (sql, digits) =>
        digits < 0
          ? undefined
          : `CAST(CAST(CAST(CAST(${sql} AS VARCHAR) AS DECIMAL(38, ${digits})) AS VARCHAR) AS DOUBLE)`,
    }),
    substr: text.substring,
    substring: text.substring,
    ...text.leftAndRight('refused'),
    instr: text.indexOf,
    rlike: matches('anywhere'),
    regexp_like: matches('anywhere'),
    regexp_replace: replaceMatches('all'),
    md5: text.md5,
    concat: text.concat('spread'),
    concat_ws: text.concatWithSeparator,
    now: dates.now,
    to_date: (call) => (call.count > 1 ? parseDate(sparkFormat, 'date') : dates.dateOf)(call),
    date: dates.dateOf,
    last_day: dates.lastDay,
    make_date: dates.makeDate,
    ...dates.mysqlPartFunctions,
    extract: dates.extract({
      ...wholeParts,
      week: dates.isoWeek,
      dow: dates.weekday.sundayIs1,
      doy: dates.dayOfYear,
    }),
    date_trunc: dates.dateTrunc('timestamp'),
    trunc,
    date_add: addDays('+'),
    date_sub: addDays('-'),
    add_months: rule(
      ['instant', 'integer'],
      'date',
      (instant, months) => `CAST(${instant} + to_months(${months}) AS DATE)`,
    ),
    datediff: dates.daysBetween,
    date_format: formatDate(sparkFormat, 0),
  },
};
