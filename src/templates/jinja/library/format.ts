// Python's two ways to format: `'%05d' % n` and `'{:05d}'.format(n)`.
import { fail, checkLimit } from '../../origin/failure.ts';
import { joinText, replacePattern, sliceText, stringOf, type Text } from '../../origin/text.ts';
import { numberText, represent, textOf, withLongExponent } from '../values/print.ts';
import { asDict, asNumber, isNumber, type JinjaValue } from '../values/value.ts';

type Spec = Partial<
  Record<'fill' | 'align' | 'sign' | 'zero' | 'width' | 'comma' | 'precision' | 'type', string>
>;

const percentField =
  /%(?:\((?<key>\w+)\))?(?<flags>[-+0]*)(?<width>\d*)(?:\.(?<precision>\d+))?(?<type>.?)/gs;
const braceField = /\{\{|\}\}|\{(?<key>[^{}:]*)(?::(?<spec>[^{}]*))?\}/g;
const braceSpec =
  /^(?:(?<fill>[ 0*_.])?(?<align>[<>^]))?(?<sign>\+)?(?<zero>0)?(?<width>\d*)(?<comma>,)?(?:\.(?<precision>\d+))?(?<type>.?)$/;

export function percentFormat(template: Text, values: readonly JinjaValue[]): Text {
  let [used, isKeyed] = [0, false];
  const text = replacePattern(template, percentField, (_, match) => {
    const { key, flags = '', ...spec }: Partial<Record<string, string>> = match.groups ?? {};
    if (spec.type === '%') return '%';
    isKeyed ||= key !== undefined;
    if (key === undefined && used === values.length) fail('the format needs more values');
    const value = key === undefined ? values[used++] : asDict(values[0]).get(key);
    const [sign, zero] = [/\+/.exec(flags)?.[0], /0/.exec(flags)?.[0]];
    const align = flags.includes('-') ? '<' : zero ? undefined : '>';
    return formatValue(value, { ...spec, type: spec.type || '?', sign, zero, align });
  });
  return used < values.length && !isKeyed ? fail('the format has too many values') : text;
}

export function braceFormat(
  template: Text,
  values: readonly JinjaValue[],
  named: ReadonlyMap<string, JinjaValue>,
): Text {
  let used = 0;
  return replacePattern(template, braceField, (_, match) => {
    const { key, spec = '' }: Partial<Record<string, string>> = match.groups ?? {};
    if (key === undefined) return sliceText(template, match.index, match.index + 1);
    const index = key === '' ? used++ : Number(key);
    if (!(index < values.length) && !named.has(key)) fail(`the format has no value for ${match[0]}`);
    const parsed = braceSpec.exec(spec)?.groups ?? fail(`cannot read the format ${match[0]}`);
    return formatValue(index < values.length ? values[index] : named.get(key), parsed);
  });
}

function formatValue(value: JinjaValue, spec: Spec): Text {
  const width = Number(spec.width ?? 0);
  checkLimit('characters', width);
  if (spec.type === 's' || spec.type === 'r' || (!spec.type && !isNumber(value))) {
    const text = spec.type === 'r' ? represent(value, 0) : textOf(value);
    return pad(
      spec.precision ? sliceText(text, 0, Number(spec.precision)) : text,
      width,
      spec.align ?? '<',
      spec.fill,
    );
  }
  const [, minus, digits = ''] = /^(-?)(.*)/.exec(numeral(asNumber(value), spec)) ?? [];
  const sign = minus || (spec.sign ?? '');
  const grouped = spec.comma
    ? digits.replace(/^\d+/, (whole) => whole.replace(/\B(?=(\d{3})+$)/g, ','))
    : digits;
  if (spec.zero && !spec.align) return numberText(sign + grouped.padStart(width - sign.length, '0'));
  return pad(numberText(sign + grouped), width, spec.align ?? '>', spec.fill);
}

function numeral(number: bigint | number, { type, precision }: Spec): string {
  const digits = Math.min(Number(precision ?? 6), 99);
  if (!type && precision === undefined) return stringOf(textOf(number));
  if (type === 'f') return fixed(Number(number), digits);
  if (type === '%') return `${fixed(Number(number) * 100, digits)}%`;
  if (type === 'e') return withLongExponent(Number(number).toExponential(digits));
  if (type === 'd' || type === 'i' || type === 'x') return truncate(number).toString(type === 'x' ? 16 : 10);
  return fail(`the format type "${type}" is not supported; use s, r, d, i, x, f or e`);
}

export function truncate(number: bigint | number): bigint {
  if (typeof number === 'bigint') return number;
  return Number.isFinite(number) ? BigInt(Math.trunc(number)) : fail(`${number} is not a whole number`);
}

/** Python rounds an exact half to the even digit, where `toFixed` rounds it up. */
export function fixed(number: number, digits: number): string {
  // oxlint-disable-next-line oxc/number-arg-out-of-range -- the limit has been 100 since ES2018
  const [, kept] = new RegExp(`^(-?\\d+\\.\\d{${digits}})50*$`).exec(number.toFixed(100)) ?? [];
  const down = kept?.replace(/\.$/, '');
  return down !== undefined && /[02468]$/.test(down) ? down : number.toFixed(digits);
}

export function pad(text: Text, width: number, align: string, fill = ' '): Text {
  checkLimit('characters', width);
  const room = Math.max(0, width - Array.from(stringOf(text)).length);
  const before = align === '>' ? room : align === '^' ? Math.floor(room / 2) : 0;
  const filling = (count: number): Text => (count === 0 ? '' : numberText(fill.repeat(count)));
  return joinText([filling(before), text, filling(room - before)]);
}
