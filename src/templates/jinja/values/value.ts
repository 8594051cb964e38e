import type { ValueModel } from '../../origin/caller.ts';
import { fail, checkLimit } from '../../origin/failure.ts';
import { cutText, isText, stringOf, type TextSpan, type Text } from '../../origin/text.ts';

export { fail };

/** A Jinja value: `bigint` is Python's int, `number` its float and `null` its None. `undefined` is Jinja's own. */
export type JinjaValue =
  undefined | null | boolean | bigint | number | Text | JinjaValue[] | JinjaDict | Callable;

export type Callable = (
  positional: readonly JinjaValue[],
  named: ReadonlyMap<string, JinjaValue>,
) => JinjaValue;

/** Python's dict. It keeps its keys in order, and each key keeps its origin. */
export class JinjaDict {
  readonly #entries = new Map<string, [JinjaValue, JinjaValue]>();

  constructor(entries: Iterable<readonly [JinjaValue, JinjaValue]> = []) {
    for (const [key, value] of entries) this.set(key, value);
  }

  get size(): number {
    return this.#entries.size;
  }

  get(key: JinjaValue): JinjaValue {
    return this.#entries.get(dictKeyOf(key))?.[1];
  }

  has(key: JinjaValue): boolean {
    return this.#entries.has(dictKeyOf(key));
  }

  set(key: JinjaValue, value: JinjaValue): void {
    this.#entries.set(dictKeyOf(key), [key, value]);
  }

  delete(key: JinjaValue): void {
    this.#entries.delete(dictKeyOf(key));
  }

  entries(): [JinjaValue, JinjaValue][] {
    return [...this.#entries.values()];
  }
}

export function dictKeyOf(key: JinjaValue): string {
  if (isText(key)) return `'${stringOf(key)}`;
  if (Array.isArray(key)) return JSON.stringify(key.map(dictKeyOf));
  if (key instanceof JinjaDict || typeof key === 'function') return fail(`${describe(key)} cannot be a key`);
  return String(key);
}

/** The lists that are tuples, each with the names of its items if they have any. */
const tuples = new WeakMap<readonly JinjaValue[], readonly string[]>();

export function tuple(items: readonly JinjaValue[]): JinjaValue[] {
  return namedTuple([], items);
}

export function namedTuple(names: readonly string[], items: readonly JinjaValue[]): JinjaValue[] {
  const copy = [...items];
  tuples.set(copy, names);
  return copy;
}

export function itemNamed(items: readonly JinjaValue[], name: string): JinjaValue {
  return items[tuples.get(items)?.indexOf(name) ?? -1];
}

/** The items as a tuple if `model` is one, since only a tuple prints as an SQL list. */
export function sequenceLike(model: readonly JinjaValue[], items: JinjaValue[]): JinjaValue[] {
  return isTuple(model) ? tuple(items) : items;
}

export function isTuple(value: readonly JinjaValue[]): boolean {
  return tuples.has(value);
}

export function describe(value: JinjaValue): string {
  if (value === undefined) return 'an undefined value';
  if (value === null) return 'none';
  if (isText(value)) return 'a string';
  if (typeof value === 'object') return Array.isArray(value) ? 'a list' : 'a dict';
  return `a ${typeof value === 'bigint' ? 'number' : typeof value}`;
}

export function isNumber(value: JinjaValue): value is bigint | number {
  return typeof value === 'bigint' || typeof value === 'number';
}

export function isTruthy(value: JinjaValue): boolean {
  if (isText(value)) return stringOf(value) !== '';
  if (value instanceof JinjaDict) return value.size > 0;
  return Array.isArray(value) ? value.length > 0 : Boolean(value);
}

/** What a loop goes through: a list's items, a dict's keys or a string's characters. */
export function itemsOf(value: JinjaValue): JinjaValue[] {
  if (Array.isArray(value)) return value;
  if (value instanceof JinjaDict) return value.entries().map(([key]) => key);
  if (isText(value)) return charactersOf(value);
  return value === undefined ? [] : fail(`cannot loop over ${describe(value)}`);
}

export function charactersOf(text: Text): Text[] {
  return cutText(text, spansOf(text, /./gsu));
}

export function spansOf(text: Text, pattern: RegExp): TextSpan[] {
  const spans: TextSpan[] = [];
  for (const { index, 0: found } of stringOf(text).matchAll(pattern)) {
    checkLimit('items', spans.push([index, index + found.length]));
  }
  return spans;
}

export function asNumber(value: JinjaValue): bigint | number {
  if (typeof value === 'boolean') return BigInt(value);
  return isNumber(value) ? value : fail(`expected a number, not ${describe(value)}`);
}

export function asCount(value: JinjaValue): number {
  const count = Number(asNumber(value));
  return Number.isInteger(count) ? count : fail(`expected a whole number, not ${count}`);
}

export function asDict(value: JinjaValue): JinjaDict {
  if (value === undefined) return new JinjaDict();
  return value instanceof JinjaDict ? value : fail(`expected a dict, not ${describe(value)}`);
}

/** A function whose arguments may also be given by these names. One that is left out is undefined. */
export function signature(names: string, body: (...values: JinjaValue[]) => JinjaValue): Callable {
  const order = names.split(' ').filter(Boolean);
  return (positional, named) => {
    const stray = [...named.keys()].find((name) => !order.includes(name));
    if (stray !== undefined) fail(`unknown argument "${stray}"`);
    if (positional.length > order.length) fail('too many arguments');
    return body(...order.map((name, at) => (at < positional.length ? positional[at] : named.get(name))));
  };
}

/** Jinja's values, as the guard on a caller's data sees them. */
export const valueModel: ValueModel<JinjaValue> = {
  membersOf: (value) =>
    value instanceof JinjaDict ? value.entries().flat() : Array.isArray(value) ? value : undefined,
  mapMembers(value, change) {
    if (Array.isArray(value)) return value.map(change);
    if (!(value instanceof JinjaDict)) return undefined;
    return new JinjaDict(value.entries().map(([key, item]) => [change(key), change(item)]));
  },
  // A number needs no mark (see `numberText`). Traced text keeps its origins, so `sqrl.sql` fragments can nest.
  markScalar: (value) => value,
};
