import { isFromCaller } from '../../origin/caller.ts';
import { fail, checkLimit } from '../../origin/failure.ts';
import { callerText, replacePattern, isText, joinText, stringOf, type Text } from '../../origin/text.ts';
import { JinjaDict, isTuple, type JinjaValue } from './value.ts';

export function textOf(value: JinjaValue): Text {
  return isText(value) ? value : value === undefined ? '' : represent(value, 0);
}

export function plainText(value: JinjaValue): string {
  return stringOf(textOf(value));
}

/** Numbers carry no origin, as digits cannot change a statement's shape. A sign or `inf` can. */
export function numberText(text: string): Text {
  return /^[ \d][ \d.]*$/.test(text) ? text : callerText(text);
}

export function floatText(float: number): string {
  if (!Number.isFinite(float)) return Number.isNaN(float) ? 'nan' : float > 0 ? 'inf' : '-inf';
  const size = Math.abs(float);
  if (size !== 0 && (size < 1e-4 || size >= 1e16)) return withLongExponent(float.toExponential());
  return Number.isInteger(float) ? `${float}.0` : String(float);
}

export function withLongExponent(text: string): string {
  return text.replace(/e([+-])(\d)$/, 'e$10$2');
}

/** Unlike Python's `repr`, a string always takes single quotes, so a tuple reads as an SQL list. */
export function represent(value: JinjaValue, depth: number): Text {
  checkLimit('depth', depth);
  if (isText(value)) return joinText(["'", replacePattern(value, /'/g, () => "''"), "'"]);
  if (value === undefined || value === null) return 'None';
  if (typeof value === 'boolean') return value ? 'True' : 'False';
  if (typeof value === 'function') return fail('a function cannot be printed; call it with ()');
  if (typeof value !== 'object')
    return numberText(typeof value === 'bigint' ? String(value) : floatText(value));

  const inner = (item: JinjaValue): Text => represent(item, depth + 1);
  const between = (open: string, items: readonly Text[], close: string): Text => {
    const text = joinText([open, joinText(items, ', '), close]);
    return isFromCaller(value) ? callerText(stringOf(text)) : text;
  };
  if (value instanceof JinjaDict) {
    return between(
      '{',
      value.entries().map((entry) => joinText(entry.map(inner), ': ')),
      '}',
    );
  }
  if (!isTuple(value)) return between('[', value.map(inner), ']');
  return between('(', value.map(inner), value.length === 1 ? ',)' : ')');
}
