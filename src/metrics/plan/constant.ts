import { SluiceError } from '../../base/errors.ts';
import type { Scalar } from '../../sql/tree.ts';
import { microsecondsIn, parseInstant } from '../../time/instant.ts';
import { Decimal, isNumberType, isTimeType, integerValue, toJson } from '../../base/values/result.ts';
import type { LogicalType, Value } from '../../base/values/result.ts';
import { refuse } from './checks.ts';
import type { Constant } from './plan.ts';

const numeral = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;

/**
 * Converts a filter's value to the type of what it is compared with. This is not left to the engines, because
 * they convert differently, and each has cases that silently match nothing.
 */
export function constantFor(value: Value, type: LogicalType | undefined): Constant {
  if (typeof value === 'object' && value !== null && !(value instanceof Decimal)) {
    refuse(`cannot compare with ${toJson(value)}; use "in" for a list`);
  }
  if (value === null) return { kind: 'value', value };
  if (type && isTimeType(type)) return asTime(value);
  return { kind: 'value', value: asType(value, type) };
}

function asType(value: NonNullable<Scalar>, type: LogicalType | undefined): Scalar {
  if (!type) return value instanceof Decimal ? Number(value.text) : value;
  if (type.kind === 'string') return String(value);
  if (type.kind === 'boolean') return asBoolean(value);
  if (type.kind === 'list' && !String(value).startsWith('['))
    throw mismatch(value, 'a list; to filter by its elements, give the dimension "unnest: true"');
  return isNumberType(type) ? asNumber(value, type) : value;
}

function asTime(value: NonNullable<Scalar>): Constant {
  const instant = typeof value === 'string' ? parseInstant(value) : undefined;
  if (instant === undefined) throw mismatch(value, 'a time, such as 2024-01-31T09:00:00Z');
  return { kind: 'time', instant, microseconds: microsecondsIn(String(value)) };
}

function asBoolean(value: NonNullable<Scalar>): boolean {
  const text = String(value).toLowerCase();
  if (text === 'true' || text === '1') return true;
  if (text === 'false' || text === '0') return false;
  throw mismatch(value, 'true or false');
}

function asNumber(value: NonNullable<Scalar>, type: LogicalType): Scalar {
  const text = typeof value === 'boolean' ? String(Number(value)) : String(value).trim();
  if (!numeral.test(text)) throw mismatch(value, 'a number');
  if (type.kind === 'float' && type.bits === 32) return Math.fround(Number(text));
  if (type.kind === 'float' || /e/i.test(text)) return Number(text);
  const exact = new Decimal(text);
  if (!exact.text.includes('.')) return integerValue(BigInt(exact.text));
  return type.kind === 'decimal' ? exact : Number(text);
}

function mismatch(value: Scalar, wanted: string): SluiceError {
  return new SluiceError('request', `${toJson(value)} is not ${wanted}`);
}
