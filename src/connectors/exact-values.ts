// Converts what engines and databases send into the exact values of base/values/result.ts.
import { parse } from 'lossless-json';
import { Decimal, integerValue, type LogicalType, type Value } from '../base/values/result.ts';

const dayMs = 86_400_000;

/** A timestamp that needs more than the usual six digits when it is stored again. */
export const nanosecondTimestamp: LogicalType & { nanoseconds: true } = {
  kind: 'timestamp',
  nanoseconds: true,
};

export function hasNanoseconds(type: LogicalType): boolean {
  return 'nanoseconds' in type;
}

/** Returns null beyond the 275,000 years that a Date holds, which is where engines keep `infinity`. */
function isoText(milliseconds: number): string | null {
  const date = new Date(milliseconds);
  return Number.isNaN(date.getTime()) ? null : date.toISOString();
}

export function dateValue(daysSinceEpoch: number): string | null {
  return isoText(daysSinceEpoch * dayMs)?.slice(0, -'T00:00:00.000Z'.length) ?? null;
}

/** @param ticks since the epoch, in units of 10^-digits seconds */
export function timestampValue(ticks: bigint, digits: number): string | null {
  const [seconds, fraction] = splitTicks(ticks, digits);
  const text = isoText(seconds * 1000);
  return text === null ? null : `${text.slice(0, -'.000Z'.length)}${fraction}Z`;
}

export function timeValue(ticks: bigint, digits: number): string {
  if (ticks < 0n) return `-${timeValue(-ticks, digits)}`;
  const [seconds, fraction] = splitTicks(ticks, digits);
  const parts = [Math.floor(seconds / 3600), Math.floor(seconds / 60) % 60, seconds % 60];
  return parts.map((part) => String(part).padStart(2, '0')).join(':') + fraction;
}

function splitTicks(ticks: bigint, digits: number): [seconds: number, fraction: string] {
  const perSecond = BigInt(10 ** digits);
  const rest = ((ticks % perSecond) + perSecond) % perSecond;
  const fraction = rest === 0n ? '' : `.${String(rest).padStart(digits, '0').replace(/0+$/, '')}`;
  return [Number((ticks - rest) / perSecond), fraction];
}

export function decimalValue(scaled: bigint, scale: number): Decimal {
  const digits = String(scaled < 0n ? -scaled : scaled).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return new Decimal(`${scaled < 0n ? '-' : ''}${digits.slice(0, point)}.${digits.slice(point)}`);
}

/** The shortest decimal that stands for a 32-bit float: 0.1, not 0.10000000149011612. */
export function float32Value(float: number): number {
  for (let digits = 1; digits < 10 && Number.isFinite(float); digits++) {
    const short = Number(float.toPrecision(digits));
    if (Math.fround(short) === float) return short;
  }
  return float;
}

export function finiteOrNull(float: number): number | null {
  return Number.isFinite(float) ? float : null;
}

export function jsonValue(text: string): Value {
  if (/\d{16}|[\d.]{18}/.test(text)) {
    return parse(text, null, {
      parseNumber: jsonNumber,
      onDuplicateKey: ({ newValue }) => newValue,
    }) as Value;
  }
  return JSON.parse(text) as Value;
}

function jsonNumber(text: string): Value {
  if (/^-?\d+$/.test(text)) return integerValue(BigInt(text));
  if (/e/i.test(text)) return finiteOrNull(Number(text));
  const exact = new Decimal(text);
  return exact.text === String(Number(text)) ? Number(text) : exact;
}

/** The members of a struct or a map. */
export function entriesOf(value: Value): [string, Value][] {
  return value === null || typeof value !== 'object' || value instanceof Decimal
    ? []
    : Object.entries<Value>(value as Record<string, Value>);
}

/** The mark is not enumerable, so the type still equals its plain form, also in what a program is given. */
export function marked(type: LogicalType, inRill: LogicalType['inRill']): LogicalType {
  return Object.defineProperty({ ...type }, 'inRill', { value: inRill });
}
