import { markAsCallers } from '../../origin/caller.ts';
import { fail, checkLimit } from '../../origin/failure.ts';
import { isText, stringOf } from '../../origin/text.ts';
import { Decimal, integerValue, type Value } from '../../../base/values/result.ts';
import { describe, JinjaDict, valueModel, type JinjaValue } from './value.ts';

/** Converts plain data that the caller gave, and marks all of it as the caller's. */
export function fromCaller(data: unknown): JinjaValue {
  return markAsCallers(fromData(data), valueModel);
}

export function fromData(data: unknown, depth = 0): JinjaValue {
  checkLimit('depth', depth);
  if (typeof data === 'number') return Number.isSafeInteger(data) ? BigInt(data) : data;
  if (data == null || typeof data === 'boolean' || typeof data === 'bigint' || isText(data)) return data;
  if (data instanceof Decimal) return Number(data.text);
  const inner = (item: unknown): JinjaValue => fromData(item, depth + 1);
  if (data instanceof Date) return inner(data.toISOString());
  if (typeof data !== 'object') return fail(`a ${typeof data} cannot be given to a template`);
  if ('toJSON' in data && typeof data.toJSON === 'function')
    return inner(Reflect.apply(data.toJSON, data, []));
  if (Array.isArray(data) || data instanceof Set) return [...(data as Iterable<unknown>)].map(inner);
  const entries = data instanceof Map ? [...(data as Map<unknown, unknown>)] : Object.entries(data);
  return new JinjaDict(entries.map(([key, item]) => [inner(key), inner(item)]));
}

export function toData(value: JinjaValue, depth = 0): Value {
  checkLimit('depth', depth);
  if (isText(value)) return stringOf(value);
  if (typeof value === 'bigint') return integerValue(value);
  if (typeof value === 'function') return fail(`${describe(value)} is not data`);
  const inner = (item: JinjaValue): Value => toData(item, depth + 1);
  if (Array.isArray(value)) return value.map(inner);
  if (!(value instanceof JinjaDict)) return value ?? null;
  return Object.fromEntries(value.entries().map((entry) => entry.map(inner))) as Value;
}
