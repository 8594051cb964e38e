import type { FunctionCall, FunctionRule } from '../dialect.ts';
import { ownEntry, refuse, refuseWhen } from '../refusal.ts';
import { widen } from '../values/convert.ts';
import { once, quote, typed } from '../values/typed.ts';
import { constantText, read } from './rule.ts';

/** A field of a format: DuckDB's strftime code for it, or its SQL. */
export type FormatField = string | ((instant: string) => string);

export interface DateFormat {
  /** Matches a field, or quoted text in its first group. What it does not match is plain text. */
  readonly token: RegExp;
  readonly fields: Readonly<Record<string, FormatField>>;
}

export function strftimeSql(
  instant: string,
  format: string,
  { token, fields }: DateFormat,
  where: string,
): string {
  const pieces: FormatField[] = [''];
  const add = (field: FormatField) => {
    const last = pieces.at(-1);
    if (typeof last === 'string' && typeof field === 'string') pieces[pieces.length - 1] = last + field;
    else pieces.push(field);
  };
  let end = 0;
  for (const { 0: found, 1: quoted, index } of format.matchAll(token)) {
    add((format.slice(end, index) + (quoted ?? '')).replaceAll('%', '%%'));
    if (quoted === undefined) add(ownEntry(fields, found) ?? refuse(`the format ${found} in ${where}`));
    end = index + found.length;
  }
  add(format.slice(end).replaceAll('%', '%%'));
  const used = pieces.filter((piece) => piece !== '');
  if (used.length === 0) refuse(`an empty format in ${where}`);
  const print = (time: string) =>
    `(${used.map((piece) => (typeof piece === 'string' ? `strftime(${time}, ${quote(piece)})` : piece(time))).join(' || ')})`;
  const time = `CAST(${instant} AS TIMESTAMP)`;
  return used.length === 1 ? print(time) : once([time], print);
}

/** A function that formats an instant. `instantAt` is the instant's place among the two arguments. */
export function formatDate(format: DateFormat, instantAt: 0 | 1): FunctionRule {
  return (call: FunctionCall) =>
    typed(
      'text',
      strftimeSql(read.instant(call, instantAt), constantText(call, 1 - instantAt), format, call.name),
    );
}

/** Reads text that is exactly what the format would print. The sources forgive other text in different ways. */
export function parseDate(
  { token, fields }: DateFormat,
  result: 'date' | 'timestamp' | 'by_format',
  textAt: 0 | 1 = 0,
): FunctionRule {
  return (call) => {
    const format = constantText(call, 1 - textAt);
    const unknown = () => refuse(`the format ${format} in ${call.name}`);
    if (format.replace(token, '').includes('%')) unknown();
    const codes = format.replace(token, (found) => {
      const field = ownEntry(fields, found);
      return typeof field === 'string' && /^(%[YmdHMS][-:]?)+$/.test(field) ? field : unknown();
    });
    if (!['%Y', '%m', '%d'].every((each) => codes.includes(each))) unknown();
    const sql = once([read.text(call, textAt)], (text) => {
      const instant = `try_strptime(${text}, ${quote(codes)})`;
      const differs = `strftime(${instant}, ${quote(codes)}) IS DISTINCT FROM ${text}`;
      return refuseWhen(differs, `${call.name} of text that does not match its format`, instant);
    });
    const timed = result === 'by_format' ? /%[HMS]/.test(codes) : result === 'timestamp';
    return widen(typed('timestamp', sql), { kind: timed ? 'timestamp' : 'date' });
  };
}
