import { sqliteSyntax } from '../../sql/outside-syntaxes.ts';
import type { CastRule, DialectRules, FunctionRule } from '../dialect.ts';
import { coalesce, extreme, ifThenElse, nullif } from '../functions/conditional.ts';
import { sqliteFixed, sqlitePrintf } from '../functions/number-formats.ts';
import { abs, sign, floorAndCeil } from '../functions/numbers.ts';
import { constantInteger, read, rule } from '../functions/rule.ts';
import { sqliteDateFunctions } from '../functions/sqlite-dates.ts';
import * as text from '../functions/text.ts';
import { toFloat, toInteger, toString } from '../values/casts.ts';
import { asSourceText } from '../values/convert.ts';
import { floatQuotient, wholeQuotient } from '../values/division.ts';
import { isInstant, once, typed } from '../values/typed.ts';
import { asWritten, floatFunctions } from './standard.ts';

/** SQLite casts the number that text begins with, and 0 if there is none. */
function leadingNumber(pattern: string, kind: 'integer' | 'float', otherwise: CastRule): CastRule {
  return (value, type, dialect) => {
    if (value.kind !== 'text' && !isInstant(value)) return otherwise(value, type, dialect);
    const digits = `regexp_extract(${asSourceText(value, dialect, 'a cast').sql}, '^\\s*(${pattern})', 1)`;
    return typed(
      kind,
      `CAST(regexp_replace(${digits}, '^$', '0') AS ${kind === 'integer' ? 'BIGINT' : 'DOUBLE'})`,
    );
  };
}

const integer = leadingNumber(String.raw`[+-]?\d+`, 'integer', toInteger('truncate'));
const real = leadingNumber(String.raw`[+-]?(?:\d+\.?\d*|\.\d+)(?:[eE][+-]?\d+)?`, 'float', toFloat);

const round: FunctionRule = (call) => {
  const digits = call.count > 1 ? Math.max(0, constantInteger(call, 1)) : 0;
  const rounded = (x: string) =>
    `(sign(${x}) * ${digits === 0 ? `trunc(abs(${x}) + 0.5)` : `CAST(${sqliteFixed(x, digits)} AS DOUBLE)`})`;
  return typed('float', once([read.float(call, 0)], rounded));
};

const substr = rule(['text', 'integer', 'integer?'], 'text', (value, start, length) =>
  once([value, start, length ?? '1000000000'], (each, from, count) => {
    // As a range of positions, which may begin before the text and may be given backwards.
    const at = `CASE WHEN ${from} < 0 THEN length(${each}) + ${from} + 1 ELSE ${from} END`;
    const [first, end] = ['least', 'greatest'].map((pick) => `greatest(${pick}(${at}, ${at} + ${count}), 1)`);
    return `CASE WHEN ${from} + ${count} IS NOT NULL THEN substr(${each}, ${first}, ${end} - ${first}) END`;
  }),
);

export const sqlite: DialectRules = {
  grammar: {
    extras: ['IS value', 'LIMIT offset, count'],
    syntax: sqliteSyntax,
    pipes: 'tightly',
    setsLeftToRight: true,
  },
  spell: asWritten,
  columnName: ({ value, written }, source, { outermost }) =>
    !outermost && value.kind === 'column' ? value.name.text : (source?.name ?? written),
  valuesPrefix: 'column',
  columnBeatsAlias: ['WHERE', 'GROUP BY', 'HAVING', 'ORDER BY'],
  ungroupedColumns: true,
  nulls: 'low',
  weaklyTyped: true,
  dynamicallyTyped: true,
  fractions: 'float',
  divide: wholeQuotient,
  byZero: 'null',
  average: floatQuotient,
  datePlusDays: 'date',
  like: { fold: text.asciiCase('lower'), escape: '' },
  casts: {
    int: integer,
    bigint: integer,
    real,
    float: real,
    double: real,
    text: toString('ignored'),
    varchar: toString('ignored'),
  },
  aggregates: { total: 'total', group_concat: 'string_agg', string_agg: 'string_agg' },
  functions: {
    ...sqliteDateFunctions,
    ...floatFunctions,
    coalesce,
    ifnull: coalesce,
    nullif,
    iif: ifThenElse,
    max: extreme('greatest', 'spread'),
    min: extreme('least', 'spread'),
    abs,
    sign: sign('integer'),
    round,
    ...floorAndCeil('integer'),
    printf: sqlitePrintf,
    format: sqlitePrintf,
    upper: rule(['text'], 'text', text.asciiCase('upper')),
    lower: rule(['text'], 'text', text.asciiCase('lower')),
    length: text.characterLength,
    substr,
    substring: substr,
    instr: text.indexOf,
    replace: text.replace,
    ...text.trimCalls(),
    octet_length: text.byteLength,
    concat: text.concat('skipped'),
  },
};
