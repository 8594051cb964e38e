import type { FunctionCall, FunctionRule } from '../dialect.ts';
import { failWhen, refuseWhen } from '../refusal.ts';
import { asSourceText } from '../values/convert.ts';
import { once, typed } from '../values/typed.ts';
import { allValues, callOf, rule } from './rule.ts';

export const characterLength = rule(['text'], 'integer', callOf('length'));
export const byteLength = rule(['text'], 'integer', callOf('strlen'));
export const startsWith = rule(['text', 'text'], 'boolean', callOf('starts_with'));
export const endsWith = rule(['text', 'text'], 'boolean', callOf('ends_with'));
export const indexOf = rule(['text', 'text'], 'integer', callOf('strpos'));
export const position = rule(['text', 'text'], 'integer', (part, text) => `strpos(${text}, ${part})`);
export const repeat = rule(['text', 'integer'], 'text', callOf('repeat'));

export const replace: FunctionRule = (call) =>
  rule(['text', 'text', 'text'], 'text', (text, part, replacement) => {
    const plain = !call.dialect.weaklyTyped || call.value(1).constant || call.value(2).constant !== undefined;
    const sql = `replace(${text}, ${part}, ${replacement})`;
    return plain
      ? sql
      : refuseWhen(`${part} = '' AND ${replacement} IS NULL`, 'REPLACE() of empty text with NULL', sql);
  })(call);

export const md5 = rule(['text'], 'text', callOf('md5'));

/** Reverses by code points, whereas DuckDB's own function keeps an accent with its letter. */
export const reverse = rule(
  ['text'],
  'text',
  (text) => `array_to_string(list_reverse(string_split(${text}, '')), '')`,
);

/** PostgreSQL's INITCAP, for which a word is a run of letters and digits. */
export const initcap = rule(['text'], 'text', (text) =>
  once([text], (each) => {
    const runs = `regexp_extract_all(${each}, '[\\pL0-9]+|[^\\pL0-9]+')`;
    const capitals = `array_to_string(list_transform(${runs}, lambda run: upper(run[1]) || lower(run[2:])), '')`;
    return refuseWhen(
      `regexp_matches(${each}, '[^\\x01-~À-Þà-þ]')`,
      'INITCAP() of text beyond Latin-1',
      capitals,
    );
  }),
);

/** Case beyond these letters depends on the source's locale and its version of Unicode. */
export function changeCase(name: 'upper' | 'lower'): FunctionRule {
  const doubtful = String.raw`[ßµÿ\x{130}\x{131}\x{149}\x{178}\x{17F}-\x{3FF}\x{460}-\x{1FFF}\x{2100}-\x{2DFF}\x{A640}-\x{ABFF}\x{FB00}-\x{FB17}]`;
  return rule(['text'], 'text', (text) =>
    once([text], (each) =>
      refuseWhen(
        `regexp_matches(${each}, '${doubtful}')`,
        `${name.toUpperCase()}() of a letter whose case depends on the locale`,
        `${name}(${each})`,
      ),
    ),
  );
}

export function asciiCase(name: 'upper' | 'lower'): (sql: string) => string {
  const lower = 'abcdefghijklmnopqrstuvwxyz';
  const [from, to] = name === 'upper' ? [lower, lower.toUpperCase()] : [lower.toUpperCase(), lower];
  return (sql) => `translate(${sql}, '${from}', '${to}')`;
}

/** Trims spaces, or any of the given characters. DuckDB's own default takes other blanks too. */
export function trim(name: 'trim' | 'ltrim' | 'rtrim', blanks = "' '"): FunctionRule {
  return rule(['text', 'text?'], 'text', (text, characters = blanks) => `${name}(${text}, ${characters})`);
}

type TrimRule = (name: 'trim' | 'ltrim' | 'rtrim') => FunctionRule;

/** TRIM, LTRIM and RTRIM, written as plain calls. */
export function trimCalls(make: TrimRule = trim): Record<string, FunctionRule> {
  return { trim: make('trim'), ltrim: make('ltrim'), rtrim: make('rtrim') };
}

/** The standard's `TRIM(BOTH … FROM …)`, with LEADING and TRAILING. */
export function trimFromForms(make: TrimRule = trim): Record<string, FunctionRule> {
  return { trim_both: make('trim'), trim_leading: make('ltrim'), trim_trailing: make('rtrim') };
}

export const trims = { ...trimCalls(), ...trimFromForms() };

/** Lets `special` refuse, or answer for, the arguments on which databases part ways. */
function substringWith(special: (text: string, start: string, length: string) => string): FunctionRule {
  return rule(['text', 'integer', 'integer?'], 'text', (text, start, length = '1000000000') =>
    once([text, start, length], special),
  );
}

/** SUBSTRING from a position in or after the text. A negative position counts from the end. */
export const substring = substringWith((text, start, length) =>
  refuseWhen(
    `${start} = 0 OR ${length} < 0 OR (${start} < -length(${text}) AND ${text} <> '')`,
    'SUBSTRING() from before the text, or of a negative length',
    `substr(${text}, ${start}, ${length})`,
  ),
);

/** The standard's SUBSTRING, for which positions below 1 lie before the text. */
export const standardSubstring = substringWith((text, start, length) => {
  const taken = `CASE WHEN ${start} + ${length} > 1 THEN ${length} + least(${start} - 1, 0) WHEN ${start} + ${length} <= 1 THEN 0 END`;
  return failWhen(
    `${length} < 0`,
    'negative substring length not allowed',
    `substr(${text}, greatest(${start}, 1), ${taken})`,
  );
});

export const mysqlSubstring = substringWith(
  (text, start, length) =>
    `substr(${text}, ${start}, CASE WHEN ${length} IS NULL THEN NULL WHEN ${start} = 0 OR ${length} < 0 OR ${start} < -length(${text}) THEN 0 ELSE ${length} END)`,
);

/** With a negative count, some sources give all but that many characters. For the others it is refused. */
export function leftAndRight(negative: 'all_but' | 'refused'): Record<string, FunctionRule> {
  const side = (name: string) =>
    rule(['text', 'integer'], 'text', (text, count) => {
      const checked = (n: string) =>
        refuseWhen(`${n} < 0`, `${name.toUpperCase()}() of a negative length`, n);
      return `${name}(${text}, ${negative === 'all_but' ? count : once([count], checked)})`;
    });
  return { left: side('left'), right: side('right') };
}

export function pad(name: 'lpad' | 'rpad'): FunctionRule {
  return rule(['text', 'integer', 'text?'], 'text', (text, length, filler = "' '") =>
    once([text, length, filler], (a, n, b) =>
      refuseWhen(
        `${n} < 0 OR ${b} = ''`,
        `${name.toUpperCase()}() to a negative length, or with no filler`,
        `${name}(${a}, ${n}, ${b})`,
      ),
    ),
  );
}

export const splitPart = rule(['text', 'text', 'integer'], 'text', (...args) =>
  once(args, (text, separator, index) => {
    const part = `CASE WHEN ${text} || ${separator} || ${index} IS NOT NULL THEN split_part(${text}, ${separator}, ${index}) END`;
    return refuseWhen(`${index} = 0 OR ${separator} = ''`, 'SPLIT_PART() at 0, or with no separator', part);
  }),
);

function allAsText(call: FunctionCall): string[] {
  return allValues(call).map((value) => asSourceText(value, call.dialect, call.name).sql);
}

export function concat(nulls: 'skipped' | 'spread'): FunctionRule {
  return (call) =>
    nulls === 'skipped'
      ? typed('text', `concat(${allAsText(call).join(', ')})`)
      : typed('text', `CAST(${allAsText(call).join(' || ')} AS VARCHAR)`);
}

/** CONCAT_WS skips the parts that are NULL. */
export const concatWithSeparator: FunctionRule = (call) =>
  typed('text', `concat_ws(${allAsText(call).join(', ')})`);
