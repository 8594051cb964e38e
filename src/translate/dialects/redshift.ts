import { redshiftSyntax } from '../../sql/outside-syntaxes.ts';
import type { DialectRules } from '../dialect.ts';
import { coalesce, greatestAndLeast } from '../functions/conditional.ts';
import { postgresFormat } from '../functions/date-formats.ts';
import { formatDate, parseDate } from '../functions/date-text.ts';
import * as dates from '../functions/dates.ts';
import { round, roundUnlessTied } from '../functions/numbers.ts';
import { matches, replaceMatches } from '../functions/patterns.ts';
import * as text from '../functions/text.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import * as casts from '../values/casts.ts';
import { widen } from '../values/convert.ts';
import { byKind, unknownQuotient, wholeQuotient } from '../values/division.ts';
import { once } from '../values/typed.ts';
import { postgresParts } from './postgres.ts';
import { inLowerCase, standardFunctions } from './standard.ts';

const divide = byKind(wholeQuotient, unknownQuotient);
const { second: _second, ...parts } = postgresParts;
const { floor: _floor, ceil: _ceil, ceiling: _ceiling, ...shared } = standardFunctions;

/** A float is refused, because Redshift's documentation does not settle how it is rounded to an integer. */
const integer =
  (type: 'INTEGER' | 'BIGINT'): DialectRules['casts'][string] =>
  (value, name, dialect) =>
    value.kind === 'float'
      ? refuse('a cast of a float to an integer')
      : casts.toInteger('away', type)(value, name, dialect);

export const redshift: DialectRules = {
  grammar: {
    extras: ['::', '~', 'ILIKE', 'GROUP BY ALL', 'MINUS', 'TOP', '* EXCLUDE'],
    syntax: redshiftSyntax,
    pipes: 'loosely',
  },
  spell: inLowerCase,
  columnName({ value }) {
    if (value.kind === 'column') return inLowerCase(value.name);
    return value.kind === 'call' && /^(count|sum|avg|min|max)$/.test(value.name) ? value.name : undefined;
  },
  lateralAliases: true,
  columnBeatsAlias: ['WHERE', 'GROUP BY'],
  nulls: 'high',
  fractions: 'decimal',
  divide,
  byZero: 'error',
  average: divide,
  datePlusDays: 'timestamp',
  dayArithmetic: true,
  // Redshift ignores trailing blanks in a column, but not in a literal.
  collate: (sql) =>
    once([sql], (each) =>
      refuseWhen(`ends_with(${each}, ' ')`, "Redshift's comparison of text that ends in a blank", each),
    ),
  like: { escape: '\\' },
  casts: {
    int: integer('INTEGER'),
    bigint: integer('BIGINT'),
    decimal: casts.toDecimal([18, 0]),
    double: casts.toFloat,
    float: casts.toFloat,
    float8: casts.toFloat,
    varchar: casts.toString('cuts'),
    text: casts.toString('cuts'),
    date: casts.toDate,
    timestamp: casts.toTimestamp,
  },
  aggregates: { listagg: 'listagg', bool_and: 'bool_and', bool_or: 'bool_or' },
  functions: {
    ...shared,
    ...text.trims,
    nvl: coalesce,
    ...greatestAndLeast('skipped'),
    round: (call) =>
      call.value(0).kind === 'integer'
        ? refuse('ROUND() of an integer')
        : round('round', { integers: ['integer', 'integer'], float: roundUnlessTied })(call),
    len: text.characterLength,
    substring: text.standardSubstring,
    ...text.leftAndRight('refused'),
    position: text.position,
    strpos: text.indexOf,
    split_part: text.splitPart,
    '~': matches('anywhere'),
    regexp_replace: replaceMatches('all'),
    md5: text.md5,
    to_date: parseDate(postgresFormat, 'date'),
    trunc: (call) =>
      call.value(0).kind === 'timestamp' ? dates.dateOf(call) : refuse('TRUNC() of a number'),
    concat: text.concat('spread'),
    getdate: dates.nowInSeconds,
    sysdate: dates.now,
    last_day: dates.lastDay,
    extract: dates.extract(parts),
    date_part: (call) => widen(dates.extract(parts)(call), { kind: 'float' }),
    date_trunc: dates.dateTrunc('timestamp'),
    dateadd: dates.addUnits('timestamp'),
    datediff: dates.dateDiff(0),
    to_char: formatDate(postgresFormat, 0),
  },
};
