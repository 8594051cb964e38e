import { fail, checkLimit } from '../../origin/failure.ts';
import { isText, stringOf } from '../../origin/text.ts';
import { asNumber, describe, JinjaDict, isNumber, itemsOf, type JinjaValue } from './value.ts';

const isNumeric = (value: JinjaValue): boolean => isNumber(value) || typeof value === 'boolean';

/** Python's `==`. Where a text came from plays no part. */
export function equals(a: JinjaValue, b: JinjaValue, depth = 0): boolean {
  checkLimit('depth', depth);
  if (isText(a) && isText(b)) return stringOf(a) === stringOf(b);
  if (isNumeric(a) && isNumeric(b)) return compare(a, b) === 0;
  if (Array.isArray(a) && Array.isArray(b))
    return a.length === b.length && a.every((item, at) => equals(item, b[at], depth + 1));
  if (!(a instanceof JinjaDict && b instanceof JinjaDict)) return a === b;
  const isShared = ([key, item]: [JinjaValue, JinjaValue]) =>
    b.has(key) && equals(item, b.get(key), depth + 1);
  return a.entries().length === b.entries().length && a.entries().every(isShared);
}

/** Orders two values: the result is negative, zero or positive, or NaN if either value is NaN. */
export function compare(a: JinjaValue, b: JinjaValue): number {
  const sign = <T>(x: T, y: T): number => (x < y ? -1 : x > y ? 1 : x <= y ? 0 : NaN);
  if (isText(a) && isText(b)) return sign(stringOf(a), stringOf(b));
  if (isNumeric(a) && isNumeric(b)) return sign(asNumber(a), asNumber(b));
  if (!Array.isArray(a) || !Array.isArray(b))
    return fail(`cannot compare ${describe(a)} with ${describe(b)}`);
  const at = a.findIndex((item, index) => index < b.length && !equals(item, b[index]));
  return at < 0 ? a.length - b.length : compare(a[at], b[at]);
}

export function contains(whole: JinjaValue, part: JinjaValue): boolean {
  if (!isText(whole)) return itemsOf(whole).some((item) => equals(item, part));
  return isText(part)
    ? stringOf(whole).includes(stringOf(part))
    : fail(`cannot look for ${describe(part)} in a string`);
}

export const comparisons = {
  '==': (a, b) => equals(a, b),
  '!=': (a, b) => !equals(a, b),
  '<': (a, b) => compare(a, b) < 0,
  '<=': (a, b) => compare(a, b) <= 0,
  '>': (a, b) => compare(a, b) > 0,
  '>=': (a, b) => compare(a, b) >= 0,
  in: (a, b) => contains(b, a),
  'not in': (a, b) => !contains(b, a),
} satisfies Record<string, (a: JinjaValue, b: JinjaValue) => boolean>;
