// Readers for the types that most vendors send as the same text.
import {
  Decimal,
  booleanType,
  dateType,
  floatType,
  jsonType,
  stringType,
  timestampType,
  integerValue,
} from '../../base/values/result.ts';
import type { LogicalType } from '../../base/values/result.ts';
import { dateValue, float32Value, jsonValue, timestampValue, timeValue } from '../exact-values.ts';
import type { TextReader } from './vendor.ts';

const dayMs = 86_400_000;
const secondNs = 1_000_000_000n;

export const text: TextReader = { type: stringType, read: (raw) => raw };
export const uuid: TextReader = { type: { kind: 'uuid' }, read: (raw) => raw.toLowerCase() };
export const json: TextReader = { type: jsonType, read: jsonValue };
export const unknown: TextReader = { type: { kind: 'unknown' }, read: (raw) => raw };
export const base64: TextReader = { type: { kind: 'bytes' }, read: (raw) => raw };
export const boolean: TextReader = { type: booleanType, read: (raw) => /^[t1]/i.test(raw) };
export const double: TextReader = { type: floatType, read: float };
export const real: TextReader = {
  type: { kind: 'float', bits: 32 },
  read: (raw) => float32Value(Math.fround(float(raw))),
};

function float(raw: string): number {
  return Number(raw.replace(/inf$/i, 'Infinity'));
}

export function integer(bits: 8 | 16 | 32 | 64 | 128, signed = true): TextReader {
  return {
    type: { kind: 'integer', bits, signed },
    read: (raw) => (raw.length < 16 ? Number(raw) : integerValue(BigInt(raw))),
  };
}

export function decimal(precision: number, scale: number): TextReader {
  return decimalAs({ kind: 'decimal', precision: Math.max(precision, scale, 1), scale });
}

/** NaN and infinity, which PostgreSQL allows in a `numeric`, are null. */
export function decimalAs(type: LogicalType): TextReader {
  return { type, read: (raw) => (/^-?(NaN|Inf)/.test(raw) ? null : new Decimal(withoutExponent(raw))) };
}

function withoutExponent(raw: string): string {
  const parts = /^(-?)(\d+)\.?(\d*)e([+-]?\d+)$/i.exec(raw);
  if (!parts) return raw;
  const [, sign, whole = '', fraction = '', exponent] = parts;
  const zeros = '0'.repeat(Math.abs(Number(exponent)));
  const digits = zeros + whole + fraction + zeros;
  const point = zeros.length + whole.length + Number(exponent);
  return `${sign}${digits.slice(0, point)}.${digits.slice(point)}`;
}

/** @param prefix what stands before the digits, such as PostgreSQL's `\x` */
export function hexBytes(prefix = ''): TextReader {
  return {
    type: { kind: 'bytes' },
    read: (raw) => Buffer.from(raw.slice(prefix.length).replaceAll(' ', ''), 'hex').toString('base64'),
  };
}

/** The days since the epoch, or null for `infinity` and for MySQL's dates with a zero month or day. */
function daysOf(raw: string): number | null {
  if (raw.endsWith('infinity')) return null;
  const [, year, month, day] = (/^(\d{4,})-(\d\d)-(\d\d)/.exec(raw) ?? malformed(raw, 'date')).map(Number);
  if (year === undefined || !month || !day) return null;
  return new Date(0).setUTCFullYear(raw.endsWith(' BC') ? 1 - year : year, month - 1, day) / dayMs;
}

/** `[-]h:m[:s[.fraction]]`, in nanoseconds. */
function clockNanoseconds(raw: string): bigint {
  const [, sign, hours = '', minutes = '0', seconds = '0', fraction = ''] =
    /^([+-]?)(\d+)(?::(\d\d?))?(?::(\d\d?))?(?:\.(\d+))?$/.exec(raw) ?? malformed(raw, 'time');
  const whole = BigInt(hours) * 3600n + BigInt(Number(minutes) * 60 + Number(seconds));
  const size = whole * secondNs + BigInt(fraction.slice(0, 9).padEnd(9, '0'));
  return sign === '-' ? -size : size;
}

/** A time of day and its offset, if it has one, as nanoseconds from midnight in UTC. */
function utcNanoseconds(raw: string): bigint {
  const [, clock = '', offset] = /^(-?[\d:.]+) ?([+-][\d:]+)?(?: BC)?$/.exec(raw) ?? malformed(raw, 'time');
  return clockNanoseconds(clock) - (offset ? clockNanoseconds(offset) : 0n);
}

export const date: TextReader = {
  type: dateType,
  read(raw) {
    const days = daysOf(raw);
    return days === null ? null : dateValue(days);
  },
};

/** A timestamp without an offset is taken as UTC. */
export const timestamp: TextReader = {
  type: timestampType,
  read(raw) {
    const days = daysOf(raw);
    if (days === null) return null;
    const midnight = BigInt(days) * 86_400n * secondNs;
    return timestampValue(midnight + utcNanoseconds(raw.slice(raw.search(/[ T]/) + 1)), 9);
  },
};

export const time: TextReader = {
  type: { kind: 'time' },
  read: (raw) => timeValue(clockNanoseconds(raw), 9),
};

export const zonedTime: TextReader = {
  type: { kind: 'time' },
  read(raw) {
    const day = 86_400n * secondNs;
    return timeValue((utcNanoseconds(raw) + day) % day, 9);
  },
};

/** An interval as a `Value`: milliseconds, with 30-day months. */
export function intervalValue(months: number, days: number, clock = '0'): number {
  return (months * 30 + days) * dayMs + Number(clockNanoseconds(clock) / 1000n) / 1000;
}

export function malformed(raw: string, what: string): never {
  throw new Error(`it sent "${raw}", which is not a ${what} that Sluice can read`);
}
