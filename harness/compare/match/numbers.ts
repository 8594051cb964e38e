import { Decimal } from '../../../src/base/index.ts';

export type Numeric = number | bigint | Decimal;

/** This is past the range of a double. The limit keeps `1e999999999` from being written out in digits. */
const maxExponent = 400;

export function isNumeric(value: unknown): value is Numeric {
  return typeof value === 'number' || typeof value === 'bigint' || value instanceof Decimal;
}

/** The exact value of `15`, `15.00` or `1.5e1`. */
export function parseDecimal(text: string): Decimal | undefined {
  const match = /^([+-]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([+-]?\d+))?$/i.exec(text);
  if (!match) return undefined;
  const [, sign = '', whole = '', fraction = '', exponent] = match;
  if (exponent === undefined) return new Decimal(text);
  if (Math.abs(Number(exponent)) > maxExponent) return undefined;
  const point = whole.length + Number(exponent);
  const digits = '0'.repeat(Math.max(0, -point)) + (whole + fraction).padEnd(point, '0');
  const cut = Math.max(0, point);
  return new Decimal(`${sign}${digits.slice(0, cut)}.${digits.slice(cut)}`);
}

/** A leading zero, an exponent as no program writes it, a phone number, or an IP address. */
const codePattern =
  /^[+-]?0\d|^(?:\d+E|\d{2,}e)\d+$|^\+[\d ]{7,}$|^(?:(?:1?\d?\d|2[0-4]\d|25[0-5])(?:\.|$)){4}$/;

/** Whether reading the text as a number would lose something, as with `007`, `12E3` or `+4512345678`. */
export function looksLikeCode(text: string): boolean {
  return codePattern.test(text);
}

/** Writes a number with no exponent, so that equal numbers of any kind give the same text. */
export function digitsOf(value: Numeric): string {
  const text = value.toString();
  return typeof value === 'number' && text.includes('e') ? (parseDecimal(text)?.text ?? text) : text;
}

export function toDouble(value: Numeric): number {
  return value instanceof Decimal ? Number(value.text) : Number(value);
}

/** Whether two numbers are apart by at most `tolerance` times the larger. */
export function areClose(a: Numeric, b: Numeric, tolerance: number): boolean {
  if (typeof a === 'number' && typeof b === 'number') {
    return Math.abs(a - b) <= tolerance * Math.max(Math.abs(a), Math.abs(b));
  }
  const [x, y] = [scaled(a), scaled(b)];
  const [left, right] = [x.units * y.unit, y.units * x.unit];
  const larger = magnitude(left) > magnitude(right) ? magnitude(left) : magnitude(right);
  const share = scaled(tolerance);
  return magnitude(left - right) * share.unit <= share.units * larger;
}

/** Whether two numbers are apart by at most `distance`. It goes by their digits, so 1.1 is within 0.1 of 1. */
export function areWithin(a: Numeric, b: Numeric, distance: number): boolean {
  const [x, y, most] = [scaled(a), scaled(b), scaled(distance)];
  return magnitude(x.units * y.unit - y.units * x.unit) * most.unit <= most.units * x.unit * y.unit;
}

/** Whether `written` is what remains of `actual` once it has been a double. */
export function isRoundingOf(written: Numeric, actual: Numeric): boolean {
  return digitsOf(written) === digitsOf(toDouble(actual));
}

/** The number as the fraction `units / unit`. */
function scaled(value: Numeric): { units: bigint; unit: bigint } {
  const [whole = '', fraction = ''] = digitsOf(value).split('.');
  return { units: BigInt(whole + fraction), unit: 10n ** BigInt(fraction.length) };
}

function magnitude(value: bigint): bigint {
  return value < 0n ? -value : value;
}
