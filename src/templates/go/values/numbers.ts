const integer = /^([+-]?)(0x(?:_?[\da-f])+|0b(?:_?[01])+|0o(?:_?[0-7])+|0(?:_?[0-7])*|[1-9](?:_?\d)*)$/i;
const decimalFloat = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const hexFloat = /^([+-]?)0x(?=\.?[\da-f])([\da-f]*)(?:\.([\da-f]*))?p([+-]?\d+)$/i;

/** An integer as Go writes one: with a base prefix, a leading zero for octal, or `_` between digits. */
export function parseInteger(text: string): bigint | undefined {
  const [, sign, digits] = (text.length < 200 && integer.exec(text)) || [];
  if (digits === undefined) return undefined;
  const size = BigInt(digits.replaceAll('_', '').replace(/^0(?=\d)/, '0o'));
  return sign === '-' ? -size : size;
}

export function parseFloat64(written: string): number | undefined {
  if (/^[+-]?inf(?:inity)?$/i.test(written)) return written.startsWith('-') ? -Infinity : Infinity;
  if (/^nan$/i.test(written)) return NaN;
  const text = written.replace(/(?<=\d)_(?=\d)/g, '');
  const [, sign, whole, fraction = '', power] = hexFloat.exec(text) ?? [];
  let value = decimalFloat.test(text) ? Number(text) : NaN;
  if (whole !== undefined)
    value = parseInt(sign + whole + fraction, 16) * 2 ** (Number(power) - 4 * fraction.length);
  return Number.isFinite(value) ? value : undefined;
}

/** The number 0.`digits` × 10^`point`. Zero has no digits. */
interface Digits {
  readonly digits: string;
  readonly point: number;
}

function shortestDigits(size: number): Digits {
  if (size === 0) return { digits: '', point: 1 };
  const [mantissa = '', exponent] = size.toExponential().split('e');
  return { digits: mantissa.replace('.', ''), point: Number(exponent) + 1 };
}

function exactDigits(size: number): Digits {
  if (size === 0) return { digits: '', point: 1 };
  let halvings = 0;
  for (; !Number.isInteger(size); halvings++) size *= 2;
  const digits = String(BigInt(size) * 5n ** BigInt(halvings));
  return { digits: digits.replace(/0+$/, ''), point: digits.length - halvings };
}

/** Keeps `count` digits. An exact tie goes to the even one, which `toFixed` does not do. */
function rounded({ digits, point }: Digits, count: number): Digits {
  if (count >= digits.length) return { digits, point };
  if (count < 0) return { digits: '', point: 1 };
  const kept = BigInt(digits.slice(0, count));
  const dropped = digits.slice(count);
  const result = String(dropped > '5' || (dropped === '5' && kept % 2n === 1n) ? kept + 1n : kept);
  return result === '0'
    ? { digits: '', point: 1 }
    : { digits: result.replace(/0+$/, ''), point: point + result.length - count };
}

function fixed({ digits, point }: Digits, places = Math.max(digits.length - point, 0)): string {
  const whole = point > 0 ? digits.slice(0, point).padEnd(point, '0') : '0';
  const fraction = point > 0 ? digits.slice(point) : '0'.repeat(-point) + digits;
  return places > 0 ? `${whole}.${fraction.padEnd(places, '0')}` : whole;
}

function scientific({ digits, point }: Digits, places?: number): string {
  const exponent = String(Math.abs(point - 1)).padStart(2, '0');
  return `${fixed({ digits, point: 1 }, places)}e${point < 1 ? '-' : '+'}${exponent}`;
}

/** A float as Go's `%e`, `%f` or `%g` writes it; with no precision, in the fewest digits that identify it. */
export function formatFloat(value: number, style: 'e' | 'f' | 'g' = 'g', precision?: number): string {
  if (Number.isNaN(value)) return 'NaN';
  if (!Number.isFinite(value)) return value > 0 ? '+Inf' : '-Inf';
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  let number = precision === undefined ? shortestDigits(Math.abs(value)) : exactDigits(Math.abs(value));
  if (precision !== undefined) {
    number = rounded(number, { e: precision + 1, f: number.point + precision, g: precision || 1 }[style]);
  }
  if (style !== 'g') return sign + (style === 'e' ? scientific : fixed)(number, precision);
  const exponent = number.point - 1;
  return sign + (exponent < -4 || exponent >= ((precision ?? 6) || 1) ? scientific(number) : fixed(number));
}

/** A finite float with a power of two, as Go's `%b` or `%x` writes it. */
export function formatBinaryFloat(value: number, style: 'b' | 'x', precision?: number): string {
  const sign = value < 0 || Object.is(value, -0) ? '-' : '';
  let [size, power] = [Math.abs(value), 0];
  for (; size >= 2; power++) size /= 2;
  for (; size < 1 && (style === 'b' ? power > -1022 : size > 0); power--) size *= 2;
  const exponent = (of: number, width: number): string =>
    `p${of < 0 ? '-' : '+'}${String(Math.abs(of)).padStart(width, '0')}`;
  if (style === 'b') return sign + String(size * 2 ** 52) + exponent(power - 52, 1);

  const scale = 16 ** Math.min(precision ?? 13, 13);
  const nearest = Math.round(size * scale);
  size = (nearest - size * scale === 0.5 ? nearest - (nearest % 2) : nearest) / scale;
  if (size === 2) [size, power] = [1, power + 1];
  const [whole, digits = ''] = size.toString(16).split('.');
  const fraction = digits.padEnd(precision ?? 0, '0');
  return `${sign}0x${whole}${fraction && `.${fraction}`}${exponent(power, 2)}`;
}
