import { Decimal } from './decimal.ts';

/**
 * An exact value.
 *
 * - integer: a `number` while that is safe, else a `bigint`
 * - float: a `number`; NaN and infinity are null
 * - decimal: a `Decimal`
 * - timestamp: RFC 3339 in UTC, with a fraction only where it has one and no trailing zeros
 * - date: `YYYY-MM-DD`; time: `hh:mm:ss[.fraction]`; interval: milliseconds, with 30-day months
 * - bytes: base64; uuid and enums: strings
 * - list: an array; struct and map: an object; json: the parsed value
 */
export type Value =
  null | boolean | number | bigint | string | Decimal | readonly Value[] | { readonly [key: string]: Value };

/** Values in the order of the result's columns. */
export type Row = readonly Value[];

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
