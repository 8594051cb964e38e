import type { FunctionCall, FunctionRule } from '../dialect.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import { mismatch, toNumber, asSourceText } from '../values/convert.ts';
import { asDecimal, once, quote, typed } from '../values/typed.ts';
import { constantInteger, constantText, read } from './rule.ts';

/** The digits of a decimal's size, rounded half away from zero. */
function fixed(sql: string, digits: number): string {
  return `CAST(${asDecimal(`round(abs(${sql}), ${digits})`, digits)} AS VARCHAR)`;
}

/** Puts commas between the thousands of unsigned digits. */
function grouped(digits: string): string {
  return once(
    [digits],
    (text) =>
      `(format('{:,}', CAST(split_part(${text}, '.', 1) AS BIGINT)) || regexp_extract(${text}, '\\..*'))`,
  );
}

function padTo(sql: string, width: number, side: 'lpad' | 'rpad', filler = ' '): string {
  return width === 0
    ? sql
    : once(
        [sql],
        (text) => `${side}(${text}, CAST(greatest(${width}, length(${text})) AS INTEGER), '${filler}')`,
      );
}

/** SQLite rounds a float's exact value with halves away from zero, and knows only 16 of its digits. */
export function sqliteFixed(float: string, digits: number): string {
  const exact = asDecimal(`printf('%.22f', ${float})`, 22);
  return refuseWhen(
    `abs(${float}) >= 1e${15 - digits}`,
    'a float rounded to over 15 digits',
    fixed(exact, digits),
  );
}

export const sqlitePrintf: FunctionRule = (call) => {
  let next = 1;
  const pieces = constantText(call, 0).split(/(%[^a-zA-Z%]*[a-zA-Z%]?)/);
  const sql = pieces.map((piece, at) =>
    at % 2 === 0 ? quote(piece) : piece === '%%' ? "'%'" : conversion(piece, call, next++),
  );
  return typed(
    'text',
    `(${sql.filter((piece) => piece !== "''").join(' || ') || refuse(`${call.name} with an empty format`)})`,
  );
};

/** Translates one `%` conversion of SQLite's printf, which prints NULL as 0 or as no text. */
function conversion(specifier: string, call: FunctionCall, index: number): string {
  const unknown = () => refuse(`the format ${specifier} in ${call.name}`);
  const [, flags = '', width = '0', precision, letter] =
    /^%([-+0,]*)([1-9]\d?)?(?:\.(\d))?([dfs])$/.exec(specifier) ?? unknown();
  const aligned = (sql: string) => padTo(sql, Number(width), flags.includes('-') ? 'rpad' : 'lpad');
  if (letter !== 'f' && precision !== undefined) unknown();
  if (letter === 's') {
    const text = `coalesce(${asSourceText(call.value(index), call.dialect, call.name).sql}, '')`;
    // The width counts bytes.
    const blanks = (each: string) => `repeat(' ', ${width} - strlen(${each}))`;
    return width === '0'
      ? text
      : once([text], (each) =>
          flags.includes('-') ? `(${each} || ${blanks(each)})` : `(${blanks(each)} || ${each})`,
        );
  }
  if (flags.includes('0') && /[-,]/.test(flags)) unknown();
  const value = toNumber(call.value(index), call.dialect, call.name);
  const number =
    letter === 'f'
      ? read.float(call, index)
      : `CAST(${value.kind === 'float' ? `trunc(${value.sql})` : value.sql} AS BIGINT)`;
  return once([`coalesce(${number}, 0)`], (x) => {
    const sign = `CASE WHEN ${x} < 0 THEN '-' ELSE '${flags.includes('+') ? '+' : ''}' END`;
    const digits = letter === 'f' ? sqliteFixed(x, Number(precision ?? 6)) : `CAST(abs(${x}) AS VARCHAR)`;
    if (flags.includes('0'))
      return once([sign, digits], (a, b) => `(${a} || repeat('0', ${width} - length(${a} || ${b})) || ${b})`);
    return aligned(`(${sign} || ${flags.includes(',') ? grouped(digits) : digits})`);
  });
}

function exactNumber(call: FunctionCall): string {
  const value = toNumber(call.value(0), call.dialect, call.name);
  return value.kind === 'float' ? mismatch(call.name, value) : asDecimal(value.sql, value.scale ?? 0);
}

const minusSign = (x: string, digits: number) => `CASE WHEN round(${x}, ${digits}) < 0 THEN '-' ELSE '' END`;

/** MySQL's FORMAT(x, digits). */
export const mysqlFormatNumber: FunctionRule = (call) => {
  const digits = Math.max(0, constantInteger(call, 1));
  return typed(
    'text',
    once([exactNumber(call)], (x) => `(${minusSign(x, digits)} || ${grouped(fixed(x, digits))})`),
  );
};

/** PostgreSQL's to_char(number, format), for formats such as `FM9,990.00` and `0000`. */
export const postgresFormatNumber: FunctionRule = (call) => {
  const format = constantText(call, 1);
  const unknown = () => refuse(`the format ${format} in ${call.name}`);
  const [, compact, whole = '', fraction = ''] =
    /^(FM)?(9*0+|9+|9{1,3}(?:,999)*,99[90])(?:\.([09]+))?$/.exec(format) ?? unknown();
  if (compact && fraction.includes('9')) unknown();
  const zeros = whole.replace(/[9,]/g, '').length;
  const sql = once([exactNumber(call)], (x) => {
    let digits = fixed(x, fraction.length);
    if (whole.includes(',')) digits = grouped(digits);
    if (zeros === 0) digits = `regexp_replace(${digits}, '^0\\.', '.')`;
    if (zeros > 1) digits = padTo(digits, zeros + (fraction ? fraction.length + 1 : 0), 'lpad', '0');
    const overflows = `abs(round(${x}, ${fraction.length})) >= 1e${whole.replaceAll(',', '').length}`;
    const text = padTo(
      `(${minusSign(x, fraction.length)} || ${digits})`,
      compact ? 0 : format.length + 1,
      'lpad',
    );
    return refuseWhen(overflows, `a number too large for the format ${format}`, text);
  });
  return typed('text', sql);
};
