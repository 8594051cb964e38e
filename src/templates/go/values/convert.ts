import { Decimal } from '../../../base/values/result.ts';
import { checkLimit } from '../../origin/failure.ts';
import { parseFloat64, parseInteger } from './numbers.ts';
import { stringOf } from '../../origin/text.ts';
import { GoMap, TypedInteger, integerOf, isGoList, Struct, unwrap, type GoValue } from './value.ts';

const smallestInteger = -(2n ** 63n);

export function fitsInt64(value: bigint | undefined): value is bigint {
  return value !== undefined && BigInt.asIntN(64, value) === value;
}

/** Sprig's loose reading of an integer: fractions are dropped, and junk is 0. */
export function looseInteger(value: GoValue): bigint {
  const plain = unwrap(value);
  if (typeof plain === 'boolean') return BigInt(plain);
  if (typeof plain === 'number')
    return Math.abs(plain) < 2 ** 63 ? BigInt(Math.trunc(plain)) : smallestInteger;
  if (typeof plain !== 'string') return integerOf(plain) ?? 0n;
  const parsed = parseInteger(plain.replace(/^([+-]?\d*)\.\d*$/, '$1'));
  return fitsInt64(parsed) ? parsed : 0n;
}

export function looseFloat(value: GoValue): number {
  const plain = unwrap(value);
  if (typeof plain === 'string') return parseFloat64(plain) ?? 0;
  return typeof plain === 'number' ? plain : Number(looseInteger(plain));
}

/** Plain JavaScript data as a value. It is a copy, so a template's `set` reaches nothing outside. */
export function toGoValue(data: unknown, depth = 0): GoValue {
  checkLimit('depth', depth);
  if (typeof data === 'string' || typeof data === 'number' || typeof data === 'bigint') return data;
  if (typeof data === 'boolean') return data;
  if (typeof data !== 'object' || data === null) return null;
  if (Array.isArray(data)) return data.map((item) => toGoValue(item, depth + 1));
  if (data instanceof Struct) return data;
  if (data instanceof Date) return data.toISOString();
  if (data instanceof Decimal) return fromDecimal(data);
  const entries = Object.entries(data).filter(([, item]) => item !== undefined);
  return new GoMap(entries.map(([key, item]) => [key, toGoValue(item, depth + 1)]));
}

/** A decimal becomes a float, as in Rill, unless that would lose a digit. Then it stays text. */
function fromDecimal({ text }: Decimal): GoValue {
  return String(Number(text)) === text || text.replace(/^[-0.]+|\./g, '').length <= 15 ? Number(text) : text;
}

export function fromGoValue(value: GoValue): unknown {
  const plain = unwrap(value);
  if (isGoList(plain)) return plain.map(fromGoValue);
  if (plain instanceof GoMap)
    return Object.fromEntries(plain.entries().map(([key, item]) => [stringOf(key), fromGoValue(item)]));
  if (plain instanceof Struct) return plain.toJSON();
  return typeof plain === 'bigint' || plain instanceof TypedInteger
    ? Number(integerOf(plain))
    : (plain ?? null);
}
