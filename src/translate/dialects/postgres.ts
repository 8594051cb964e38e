import { postgresSyntax } from '../../sql/outside-syntaxes.ts';
import type { DialectRules, FunctionRule } from '../dialect.ts';
import { greatestAndLeast } from '../functions/conditional.ts';
import { postgresFormat } from '../functions/date-formats.ts';
import { formatDate, parseDate } from '../functions/date-text.ts';
import * as dates from '../functions/dates.ts';
import { postgresFormatNumber } from '../functions/number-formats.ts';
import { floatFunction, round, sign, floorAndCeil } from '../functions/numbers.ts';
import { callOf, read } from '../functions/rule.ts';
import { matches, replaceMatches } from '../functions/patterns.ts';
import * as text from '../functions/text.ts';
import type { QueryNode, Identifier } from '../parse/tree.ts';
import { ownEntry, refuse } from '../refusal.ts';
import * as casts from '../values/casts.ts';
import { widen } from '../values/convert.ts';
import { byKind, postgresQuotient, wholeQuotient } from '../values/division.ts';
import { decimal, isNumber, typed } from '../values/typed.ts';
import { standardFunctions } from './standard.ts';

function spell({ text: name, quoted }: Identifier): string {
  if (Buffer.byteLength(name) > 63) refuse(`the name ${name}, which PostgreSQL cuts short,`);
  return quoted ? name : name.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
}

const callNames: Record<string, string> = {
  'at time zone': 'timezone',
  trim: 'btrim',
  trim_both: 'btrim',
  trim_leading: 'ltrim',
  trim_trailing: 'rtrim',
};
const typeNames: Record<string, string> = {
  int: 'int4',
  bigint: 'int8',
  smallint: 'int2',
  decimal: 'numeric',
  double: 'float8',
  float: 'float8',
  boolean: 'bool',
};

/** The name of a column or a function, which shows through a cast and a CASE's ELSE. */
function ownName(value: QueryNode | undefined): string | undefined {
  switch (value?.kind) {
    case 'column':
      return spell(value.name);
    case 'call':
      return ownEntry(callNames, value.name) ?? (/\w/.test(value.name) ? value.name : undefined);
    case 'exists':
      return 'exists';
    case 'cast':
      return ownName(value.operand);
    case 'case':
      return ownName(value.otherwise);
    case 'subquery': {
      const item = value.query.body.kind === 'select' ? value.query.body.items[0] : undefined;
      if (item?.kind !== 'value') return '';
      return item.alias ? spell(item.alias) : columnName(item.value);
    }
    default:
      return undefined;
  }
}

function columnName(value: QueryNode): string {
  const name = ownName(value);
  if (name !== undefined) return name;
  if (value.kind === 'cast') return ownEntry(typeNames, value.type.name) ?? value.type.name;
  return value.kind === 'case' || value.kind === 'interval' ? value.kind : '?column?';
}

export const postgresParts: dates.DateParts = {
  ...dates.commonParts,
  week: dates.isoWeek,
  dow: dates.weekday.sundayIs0,
  doy: dates.dayOfYear,
};
const wholePart = dates.extract({
  ...postgresParts,
  isodow: dates.weekday.mondayIs1,
  isoyear: dates.isoYear,
});

/** PostgreSQL's EXTRACT gives a numeric, since version 14. */
const extract: FunctionRule = (call) => {
  const [unit, value] = [call.word(0), call.value(1)];
  const micros = (sql: string) => decimal(`CAST(${sql} AS DECIMAL(38, 0)) * 0.000001`, 6);
  if (value.kind === 'interval') {
    if (/^(year|month|day|hour|minute)$/.test(unit)) return decimal(`${unit}(${value.sql})`, 0);
    // A year of an interval has 365.25 days here, where DuckDB's has 360.
    if (unit === 'epoch') return micros(`epoch_us(${value.sql}) + year(${value.sql}) * 453600000000`);
  }
  if (unit === 'epoch')
    return value.kind === 'date'
      ? decimal(`epoch(${value.sql})`, 0)
      : micros(`epoch_us(${read.instant(call, 1)})`);
  return unit === 'second'
    ? micros(`microsecond(${read.instant(call, 1)})`)
    : decimal(wholePart(call).sql, 0);
};

const age: FunctionRule = (call) => {
  const given = Array.from({ length: call.count === 1 ? 1 : 2 }, (_, at) => read.instant(call, at));
  const ends = call.count === 1 ? [dates.today(call).sql, ...given] : given;
  return typed('interval', `age(${ends.map((end) => `CAST(${end} AS TIMESTAMP)`).join(', ')})`);
};

/** Only UTC is translated. Other zones move `timestamp` and `timestamptz` in opposite ways, and the lake has one type. */
const inUtc: FunctionRule = (call) =>
  call.value(0).kind === 'timestamp' && /^utc$/i.test(call.value(1).constant ?? '')
    ? call.value(0)
    : refuse("AT TIME ZONE, other than a timestamp at 'UTC',");

const rounding = (name: 'round' | 'trunc') =>
  round(name, {
    integers: ['float', 'decimal'],
    pads: true,
    float: (sql, digits) =>
      digits === 0 ? casts.roundFloat(sql, name === 'round' ? 'even' : 'truncate') : undefined,
  });

const [int2, int4, int8] = [
  casts.toInteger('even', 'SMALLINT'),
  casts.toInteger('even', 'INTEGER'),
  casts.toInteger('even'),
];

export const postgres: DialectRules = {
  grammar: { extras: ['::', '~', '^', 'ILIKE'], syntax: postgresSyntax, pipes: 'loosely' },
  spell,
  valuesPrefix: 'column',
  caseSensitiveNames: true,
  columnName: ({ value }) => columnName(value),
  columnBeatsAlias: ['GROUP BY', 'HAVING', 'ORDER BY'],
  ungroupedColumns: true,
  series: true,
  nulls: 'high',
  fractions: 'decimal',
  scalePerValue: true,
  untypedStrings: true,
  collation: 'C',
  divide: byKind(wholeQuotient, postgresQuotient),
  byZero: 'error',
  sum: (argument, sum) => (argument.kind === 'integer' && argument.wide ? decimal(sum.sql, 0) : sum),
  average: postgresQuotient,
  datePlusDays: 'timestamp',
  dayArithmetic: true,
  like: { escape: '\\' },
  casts: {
    smallint: int2,
    int2,
    int: int4,
    int4,
    bigint: int8,
    int8,
    double: casts.toFloat,
    float: casts.toFloat,
    float8: casts.toFloat,
    decimal: casts.toDecimal('keep', 15),
    text: casts.toString('cuts'),
    varchar: casts.toString('cuts'),
    boolean: casts.toBoolean,
    date: casts.toDate,
    timestamp: casts.toTimestamp,
    timestamptz: casts.toTimestamp,
    interval: casts.toInterval,
  },
  aggregates: {
    string_agg: 'string_agg',
    bool_and: 'bool_and',
    every: 'bool_and',
    bool_or: 'bool_or',
    stddev: 'stddev_samp',
    stddev_samp: 'stddev_samp',
    stddev_pop: 'stddev_pop',
    variance: 'var_samp',
    var_samp: 'var_samp',
    var_pop: 'var_pop',
    percentile_cont: 'percentile_cont',
  },
  functions: {
    ...standardFunctions,
    ...text.trims,
    ...greatestAndLeast('skipped'),
    round: rounding('round'),
    trunc: rounding('trunc'),
    ...floorAndCeil('float'),
    sign: sign('float'),
    '^': floatFunction(2, callOf('pow')),
    '~': matches('anywhere'),
    '~*': matches('without_case'),
    regexp_replace: replaceMatches('first'),
    initcap: text.initcap,
    md5: text.md5,
    btrim: text.trim('trim'),
    char_length: text.characterLength,
    octet_length: text.byteLength,
    substr: text.standardSubstring,
    substring: text.standardSubstring,
    ...text.leftAndRight('all_but'),
    position: text.position,
    strpos: text.indexOf,
    starts_with: text.startsWith,
    split_part: text.splitPart,
    repeat: text.repeat,
    concat: text.concat('skipped'),
    concat_ws: text.concatWithSeparator,
    now: dates.now,
    localtimestamp: dates.now,
    date: dates.dateOf,
    age,
    'at time zone': inUtc,
    to_date: parseDate(postgresFormat, 'date'),
    to_timestamp: (call) =>
      (call.count > 1 ? parseDate(postgresFormat, 'timestamp') : dates.fromEpochSeconds)(call),
    make_date: dates.makeDate,
    date_trunc: dates.dateTrunc('timestamp'),
    extract,
    date_part: (call) => typed('float', widen(extract(call), { kind: 'float' }).sql),
    to_char: (call) => (isNumber(call.value(0)) ? postgresFormatNumber : formatDate(postgresFormat, 0))(call),
  },
};
