import { Decimal } from './decimal.ts';
import type { Value } from './result.ts';

export function isList(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Decimal);
}

/** A whole number as a `Value`: a `number` while that is safe. */
export function integerValue(integer: bigint): number | bigint {
  const small = Number(integer);
  return Number.isSafeInteger(small) ? small : integer;
}

/** JSON in which large integers and decimals keep every digit. */
export function toJson(value: Value): string {
  if (typeof value === 'bigint' || value instanceof Decimal) return value.toString();
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (isList(value)) return `[${value.map(toJson).join(',')}]`;
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${toJson(member)}`);
  return `{${members.join(',')}}`;
}

/** A value as it stands in a cell: text as it is, anything else as JSON. */
export function toText(value: Value): string {
  return typeof value === 'string' ? value : toJson(value);
}
