import { toBuffer } from './bytes.ts';
import { formatBinaryFloat, formatFloat } from './numbers.ts';
import { goQuote, hex } from './print.ts';
import { callerText, isText, joinText, sliceText, stringOf, type Text } from '../../origin/text.ts';
import { TypedInteger, Struct, unwrap, type GoValue } from './value.ts';

export interface Directive {
  readonly verb: string;
  readonly flags: string;
  readonly width: number;
  readonly precision: number | undefined;
}

/** Formats anything but a list or map; undefined if the verb does not suit the type. */
export function formatScalar(value: GoValue, how: Directive): Text | undefined {
  if (isText(value)) return formatText(value, how);
  const plain = unwrap(value);
  if (typeof plain === 'boolean') return 'tv'.includes(how.verb) ? pad(String(plain), how) : undefined;
  if (typeof plain === 'number') return formatReal(plain, how);
  if (typeof plain === 'bigint') return formatInteger(plain, how);
  if (plain instanceof Struct) return formatText(plain.toString(), how);
  if (!(plain instanceof TypedInteger)) return undefined;
  return (
    (plain.label === undefined ? undefined : formatText(plain.label, how)) ?? formatInteger(plain.value, how)
  );
}

export function pad(text: Text, { flags, width }: Directive): Text {
  const short = width === 0 ? 0 : width - Array.from(stringOf(text)).length;
  if (short <= 0) return text;
  if (flags.includes('-')) return joinText([text, ' '.repeat(short)]);
  return joinText([(flags.includes('0') ? '0' : ' ').repeat(short), text]);
}

function formatText(whole: Text, how: Directive): Text | undefined {
  const { verb, flags, precision } = how;
  if (verb === 'x' || verb === 'X') {
    const prefix = flags.includes('#') ? '0x' : '';
    const bytes = Array.from(toBuffer(stringOf(whole)).subarray(0, precision), (byte) => hex(byte, 2));
    const digits = bytes.length === 0 ? '' : prefix + bytes.join(flags.includes(' ') ? ` ${prefix}` : '');
    const cased = verb === 'X' ? digits.toUpperCase() : digits;
    return pad(typeof whole === 'string' ? cased : callerText(cased), how);
  }
  if (!'svq'.includes(verb)) return undefined;
  const text =
    precision === undefined
      ? whole
      : sliceText(whole, 0, Array.from(stringOf(whole)).slice(0, precision).join('').length);
  if (verb === 's' || (verb === 'v' && !flags.includes('#'))) return pad(text, how);
  const raw = verb === 'q' && flags.includes('#') && !/`|(?!\t)\p{Cc}/u.test(stringOf(text));
  return pad(raw ? joinText(['`', text, '`']) : goQuote(text, verb === 'q' && flags.includes('+')), how);
}

function signOf(negative: boolean, { verb, flags }: Directive): string {
  if (negative) return '-';
  if (flags.includes('+') && verb !== 'v') return '+';
  return flags.includes(' ') ? ' ' : '';
}

function zeroPadded({ flags }: Directive): boolean {
  return flags.includes('0') && !flags.includes('-');
}

function padWithSpaces(text: string, how: Directive): Text {
  return pad(text, { ...how, flags: how.flags.replaceAll('0', '') });
}

const bases = new Map(Object.entries({ v: 10, d: 10, b: 2, o: 8, O: 8, x: 16, X: 16 }));
const prefixes = new Map(Object.entries({ b: '0b', o: '0', x: '0x', X: '0x' }));

function formatInteger(value: bigint, how: Directive): Text | undefined {
  const { verb, flags, width, precision } = how;
  if ('cqU'.includes(verb)) return formatCharacter(value, how);
  const base = bases.get(verb);
  if (base === undefined) return undefined;
  if (precision === 0 && value === 0n) return padWithSpaces('', how);
  const sign = signOf(value < 0n, how);
  const least = precision ?? (zeroPadded(how) ? width - sign.length : 0);
  const digits = (value < 0n ? -value : value).toString(base).padStart(least, '0');
  const marked = flags.includes('#') && !(verb === 'o' && digits.startsWith('0'));
  const text = sign + (verb === 'O' ? '0o' : (marked && prefixes.get(verb)) || '') + digits;
  return padWithSpaces(verb === 'X' ? text.toUpperCase() : text, how);
}

function formatCharacter(value: bigint, how: Directive): Text {
  const valid = value >= 0n && value <= 0x10ffffn && (value < 0xd800n || value > 0xdfffn);
  const character = valid ? String.fromCodePoint(Number(value)) : '\ufffd';
  if (how.verb === 'c') return pad(character, how);
  if (how.verb === 'U') {
    const code = BigInt.asUintN(64, value)
      .toString(16)
      .toUpperCase()
      .padStart(Math.max(how.precision ?? 0, 4), '0');
    return padWithSpaces(
      how.flags.includes('#') && valid && !/\p{C}/u.test(character)
        ? `U+${code} '${character}'`
        : `U+${code}`,
      how,
    );
  }
  const escaped = stringOf(goQuote(character, how.flags.includes('+'))).slice(1, -1);
  return pad(`'${character === '"' ? character : escaped.replace("'", "\\'")}'`, how);
}

function formatReal(value: number, how: Directive): Text | undefined {
  const { verb, flags, width, precision } = how;
  const style = verb === 'v' ? 'g' : verb.toLowerCase();
  let text: string;
  if (style === 'e' || style === 'f') text = formatFloat(value, style, precision ?? 6);
  else if (style !== 'g' && style !== 'x' && verb !== 'b') return undefined;
  else if (style === 'g' || !Number.isFinite(value)) text = formatFloat(value, 'g', precision);
  else text = formatBinaryFloat(value, verb === 'b' ? 'b' : 'x', precision);
  const sign = signOf(text.startsWith('-'), how);
  let size = text.replace(/^[+-]/, '');
  if (!Number.isFinite(value)) return padWithSpaces((sign || (value > 0 ? '+' : '')) + size, how);
  if (flags.includes('#') && 'efg'.includes(style) && verb !== 'v')
    size = withPoint(size, style === 'g' ? (precision ?? 6) : 0);
  if ('EGX'.includes(verb)) size = size.toUpperCase();
  return padWithSpaces(sign + size.padStart(zeroPadded(how) ? width - sign.length : 0, '0'), how);
}

/** Applies the `#` flag, which always writes a point, and trailing zeros up to `significant` digits. */
function withPoint(size: string, significant: number): string {
  return size.replace(/^[\d.]+/, (mantissa) => {
    const present = mantissa.replace('.', '').replace(/^0+(?=.)/, '').length;
    return (
      (mantissa.includes('.') ? mantissa : `${mantissa}.`) + '0'.repeat(Math.max(significant - present, 0))
    );
  });
}
