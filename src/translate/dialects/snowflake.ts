import { snowflakeSyntax } from '../../sql/outside-syntaxes.ts';
import type { DialectRules, FunctionRule } from '../dialect.ts';
import { coalesce, greatestAndLeast, ifThenElse } from '../functions/conditional.ts';
import { snowflakeFormat } from '../functions/date-formats.ts';
import { formatDate, parseDate } from '../functions/date-text.ts';
import * as dates from '../functions/dates.ts';
import { round, roundUnlessTied } from '../functions/numbers.ts';
import { matches, replaceMatches } from '../functions/patterns.ts';
import * as text from '../functions/text.ts';
import type { Identifier } from '../parse/tree.ts';
import * as casts from '../values/casts.ts';
import { roundedQuotient } from '../values/division.ts';
import { plainColumnName, standardFunctions } from './standard.ts';

const spell = ({ text: name, quoted }: Identifier): string => (quoted ? name : name.toUpperCase());
const divide = roundedQuotient((scale) => Math.max(scale, Math.min(scale + 6, 12)));
const parts = {
  ...dates.commonParts,
  week: dates.isoWeek,
  dayofweek: dates.weekday.sundayIs0,
  dayofweekiso: dates.weekday.mondayIs1,
  dayofyear: dates.dayOfYear,
};
const integer = casts.toInteger('away');
const number = casts.toDecimal([38, 0]);
const string = casts.toString('refused');
const toChar: FunctionRule = formatDate(snowflakeFormat, 0);

export const snowflake: DialectRules = {
  grammar: {
    extras: ['::', 'ILIKE', 'RLIKE', 'GROUP BY ALL', 'MINUS', 'TOP', '* EXCLUDE', 'trailing comma'],
    syntax: snowflakeSyntax,
    pipes: 'unknown',
  },
  spell,
  columnName: (item, source, position) =>
    plainColumnName(spell)(item, source, position) ??
    (/^\w+\((\*|\w+)\)$/.test(item.written) ? item.written.toUpperCase() : undefined),
  lateralAliases: true,
  columnBeatsAlias: ['WHERE', 'GROUP BY'],
  nulls: 'high',
  wholePartitionFrames: true,
  fractions: 'decimal',
  trimsLiterals: true,
  productScale: 12,
  divide,
  byZero: 'error',
  average: divide,
  datePlusDays: 'date',
  dayArithmetic: true,
  like: { escape: '' },
  casts: {
    int: integer,
    bigint: integer,
    decimal: number,
    number,
    float: casts.toFloat,
    double: casts.toFloat,
    varchar: string,
    string,
    text: string,
    boolean: casts.toBoolean,
    date: casts.toDate,
    timestamp: casts.toTimestamp,
    timestamp_ntz: casts.toTimestamp,
  },
  aggregates: { listagg: 'listagg_or_empty', booland_agg: 'bool_and', boolor_agg: 'bool_or' },
  functions: {
    ...standardFunctions,
    ...dates.partFunctions(parts),
    iff: ifThenElse,
    ifnull: coalesce,
    nvl: coalesce,
    ...greatestAndLeast('spread'),
    round: round('round', { integers: ['integer', 'integer'], float: roundUnlessTied }),
    ...text.trimCalls(),
    substr: text.substring,
    substring: text.substring,
    ...text.leftAndRight('refused'),
    position: text.position,
    startswith: text.startsWith,
    endswith: text.endsWith,
    split_part: text.splitPart,
    rlike: matches('whole'),
    regexp_like: matches('whole'),
    regexp_replace: replaceMatches('all'),
    md5: text.md5,
    len: text.characterLength,
    concat: text.concat('spread'),
    to_date: (call) => (call.count > 1 ? parseDate(snowflakeFormat, 'date') : dates.dateOf)(call),
    date: dates.dateOf,
    last_day: dates.lastDay,
    date_from_parts: dates.makeDate,
    extract: dates.extract(parts),
    date_part: dates.extract(parts),
    date_trunc: dates.dateTrunc('same'),
    dateadd: dates.addUnits('date'),
    datediff: dates.dateDiff(1),
    to_char: toChar,
    to_varchar: toChar,
  },
};
