import { mysqlSyntax } from '../../sql/outside-syntaxes.ts';
import type { CastRule, DialectRules, FunctionRule } from '../dialect.ts';
import { coalesce, greatestAndLeast, ifThenElse } from '../functions/conditional.ts';
import { mysqlDateFunctions } from '../functions/mysql-dates.ts';
import { mysqlFormatNumber } from '../functions/number-formats.ts';
import { round, sign } from '../functions/numbers.ts';
import { allValues, read, rule } from '../functions/rule.ts';
import { matches } from '../functions/patterns.ts';
import * as text from '../functions/text.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import * as casts from '../values/casts.ts';
import { compare } from '../values/compare.ts';
import { nullValue } from '../values/constants.ts';
import { mismatch } from '../values/convert.ts';
import { mysqlQuotient } from '../values/division.ts';
import { typedAs, once, quote, typed } from '../values/typed.ts';
import { asWritten, standardFunctions } from './standard.ts';

/** The characters whose weight in `utf8mb4_general_ci` is their capital without its accent. */
export const foldedCharacters = String.raw`\x{20}-\x{17E}\x{1A0}-\x{21F}\x{388}-\x{3CE}\x{400}-\x{45F}\x{490}\x{491}\x{5D0}-\x{5EA}\x{1E00}-\x{1EF9}\x{2010}-\x{2027}\x{20AC}\x{4E00}-\x{9FFF}\t\n\r`;

function fold(sql: string): string {
  if (/^'[ -&(-~]*'$/.test(sql)) return sql.toUpperCase();
  return once([sql], (each) =>
    refuseWhen(
      `regexp_matches(${each}, '[^${foldedCharacters}]')`,
      "MySQL's comparison of text beyond Latin, Greek, Cyrillic, Hebrew and Chinese letters",
      // Й is a letter of its own, so a private character stands in for it while accents are stripped.
      `replace(upper(strip_accents(translate(${each}, 'ßйЙ', 's\uE000\uE000'))), '\uE000', 'Й')`,
    ),
  );
}

/** Whether an accent counts in a search depends on the version. */
function search(value: string, part: string): string {
  return once(
    [`strpos(${fold(value)}, ${fold(part)})`, `strpos(lower(${value}), lower(${part}))`],
    (folded, accented) =>
      refuseWhen(`${folded} <> ${accented}`, 'a search of text that turns on an accent', folded),
  );
}

/** TRIM takes off a whole string, which is DuckDB's set of characters only if it has one. */
const trim =
  (name: 'trim' | 'ltrim' | 'rtrim'): FunctionRule =>
  (call) =>
    call.count > 1 && call.value(1).constant?.length !== 1
      ? refuse('TRIM() of more than one character')
      : text.trim(name)(call);

const substringIndex: FunctionRule = (call) => {
  const character = call.value(1).constant;
  if (character?.length !== 1) refuse(`${call.name} with a separator that is not one character`);
  const separator = quote(character);
  const sql = once(
    [`string_split(${read.text(call, 0)}, ${separator})`, read.integer(call, 2)],
    (parts, count) => {
      const taken = `CASE WHEN ${count} >= 0 THEN ${parts}[1:${count}] WHEN ${count} < 0 THEN ${parts}[greatest(len(${parts}) + ${count} + 1, 1):] END`;
      return `array_to_string(${taken}, ${separator})`;
    },
  );
  return typed('text', sql);
};

const signed = casts.toInteger('even');

const unsigned: CastRule = (value, type, dialect) => {
  const whole = signed(value, type, dialect);
  return typedAs(
    whole,
    once([whole.sql], (n) => refuseWhen(`${n} < 0`, 'a cast of a negative number to UNSIGNED', n)),
  );
};

/** The place of the first argument among the others, or 0. */
const field: FunctionRule = (call) => {
  const [value = nullValue, ...list] = allValues(call);
  if (list.some(({ kind }) => kind !== value.kind)) mismatch(call.name, value, ...list);
  const branches = list.map(
    (each, at) => `WHEN ${compare('=', value, each, call.dialect).sql} THEN ${at + 1}`,
  );
  return typed('integer', `CASE WHEN FALSE THEN 0 ${branches.join(' ')} ELSE 0 END`);
};

const locate = rule(['text', 'text'], 'integer', (part, value) => search(value, part));

export const mysql: DialectRules = {
  grammar: {
    extras: ['<=>', 'DIV', 'RLIKE', 'LIMIT offset, count', 'INTERVAL expression'],
    syntax: mysqlSyntax,
    pipes: 'not_concatenation',
    escapes: { n: '\n', t: '\t', r: '\r', '\\': '\\', "'": "'", '"': '"', '%': '\\%', _: '\\_' },
  },
  spell: asWritten,
  columnName({ value, written }, source) {
    if (value.kind === 'column') return source?.merged ? source.name : value.name.text;
    if (value.kind === 'string') return value.text.trimStart();
    if (value.kind === 'number') return value.text;
    if (value.kind === 'keyword') return value.word;
    // The server names a column after the text that it was sent, and cuts a long name short.
    return written.length > 64 || /:\w|--|#|\/\*/.test(written) ? undefined : written;
  },
  columnBeatsAlias: ['GROUP BY'],
  ungroupedColumns: true,
  nulls: 'low',
  weaklyTyped: true,
  fractions: 'decimal',
  divide: mysqlQuotient,
  byZero: 'null',
  average: mysqlQuotient,
  datePlusDays: 'date',
  // Text compares as if it were padded with spaces, which sort after a tab.
  collate: (sql) => `(rtrim(${fold(sql)}, ' ') || ' ')`,
  like: { fold, escape: '\\' },
  casts: {
    signed,
    unsigned,
    varchar: casts.toString('cuts'),
    int: signed,
    double: casts.toFloat,
    decimal: casts.toDecimal([10, 0], 'shortest'),
    char: casts.toString('cuts'),
    date: casts.toDate,
    datetime: casts.toWholeTimestamp,
    timestamp: casts.toTimestamp,
  },
  aggregates: { group_concat: 'group_concat' },
  functions: {
    ...standardFunctions,
    ifnull: coalesce,
    if: ifThenElse,
    isnull: (call) => typed('boolean', `(${call.value(0).sql} IS NULL)`),
    field,
    rlike: matches('without_case'),
    md5: text.md5,
    ucase: text.changeCase('upper'),
    lcase: text.changeCase('lower'),
    ...greatestAndLeast('spread'),
    sign: sign('integer'),
    round: round('round', {
      integers: ['integer', 'integer'],
      pads: true,
      float: (sql, digits) =>
        digits < 0 ? undefined : `(${casts.roundFloat(`(${sql} * 1e${digits})`, 'even')} / 1e${digits})`,
    }),
    truncate: round('trunc', { integers: ['integer', 'integer'], pads: true, float: () => undefined }),
    format: mysqlFormatNumber,
    length: text.byteLength,
    char_length: text.characterLength,
    substr: text.mysqlSubstring,
    substring: text.mysqlSubstring,
    substring_index: substringIndex,
    ...text.leftAndRight('refused'),
    instr: rule(['text', 'text'], 'integer', search),
    locate,
    position: locate,
    repeat: text.repeat,
    ...text.trimCalls(trim),
    ...text.trimFromForms(trim),
    concat: text.concat('spread'),
    concat_ws: text.concatWithSeparator,
    ...mysqlDateFunctions,
  },
};
