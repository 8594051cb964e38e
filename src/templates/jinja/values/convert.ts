import { checkLimit } from '../../origin/limits.ts';
import { callerText, isText, stringOf, Traced, type Text } from '../../origin/text.ts';
import { Decimal } from '../../../base/values/decimal.ts';
import { integerValue } from '../../../base/values/json.ts';
import type { Value as Data } from '../../../base/values/result.ts';
import { describe, Dict, fail, type Value } from './value.ts';

/** Lists and dicts that the caller made. Printed, their brackets are the caller's too. */
const callerCollections = new WeakSet<object>();

export function isCallerCollection(value: Value[] | Dict): boolean {
  return callerCollections.has(value);
}

/** Plain data of the author's. */
export function fromData(data: unknown): Value {
  return convert(data, undefined, 0);
}

/** Plain data of the caller's. `trace` may know some of its strings to be the author's. */
export function fromCaller(data: unknown, trace: (text: string) => Text = callerText): Value {
  return convert(data, trace, 0);
}

function convert(data: unknown, trace: ((text: string) => Text) | undefined, depth: number): Value {
  checkLimit('depth', depth);
  if (typeof data === 'string') return trace ? trace(data) : data;
  if (typeof data === 'number') return Number.isSafeInteger(data) ? BigInt(data) : data;
  if (data == null || typeof data === 'boolean' || typeof data === 'bigint' || data instanceof Traced)
    return data;
  if (data instanceof Decimal) return Number(data.text);
  const inner = (item: unknown): Value => convert(item, trace, depth + 1);
  if (data instanceof Date) return inner(data.toISOString());
  if (typeof data !== 'object') return fail(`a ${typeof data} cannot be given to a template`);
  if ('toJSON' in data && typeof data.toJSON === 'function')
    return inner(Reflect.apply(data.toJSON, data, []));
  const collection =
    Array.isArray(data) || data instanceof Set
      ? [...(data as Iterable<unknown>)].map(inner)
      : new Dict(
          (data instanceof Map ? [...(data as Map<unknown, unknown>)] : Object.entries(data)).map(
            ([key, item]) => [inner(key), inner(item)],
          ),
        );
  if (trace) callerCollections.add(collection);
  return collection;
}

/** The value without its origins. */
export function toData(value: Value, depth = 0): Data {
  checkLimit('depth', depth);
  if (isText(value)) return stringOf(value);
  if (typeof value === 'bigint') return integerValue(value);
  if (typeof value === 'function') return fail(`${describe(value)} is not data`);
  const inner = (item: Value): Data => toData(item, depth + 1);
  if (Array.isArray(value)) return value.map(inner);
  if (!(value instanceof Dict)) return value ?? null;
  return Object.fromEntries(value.entries().map((entry) => entry.map(inner))) as Data;
}
