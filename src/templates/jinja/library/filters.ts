import { fail, checkLimit } from '../../origin/failure.ts';
import { textAround, callerText, isText, joinText, sliceText, stringOf } from '../../origin/text.ts';
import { compare } from '../values/compare.ts';
import { floatText, plainText, textOf } from '../values/print.ts';
import {
  asCount,
  asNumber,
  JinjaDict,
  isNumber,
  isTruthy,
  itemsOf,
  signature,
  spansOf,
  type Callable,
  type JinjaValue,
} from '../values/value.ts';
import { fixed, percentFormat, truncate } from './format.ts';
import { dictItems } from './methods.ts';
import { attributeOf, sequenceFilters } from './sequences.ts';
import { onText, stringMethods, titleFilter } from './strings.ts';

function numberIn(value: JinjaValue): bigint | number | undefined {
  if (isNumber(value) || typeof value === 'boolean') return asNumber(value);
  const text = isText(value) ? stringOf(value).trim() : '';
  if (/^[+-]?\d{1,1000}$/.test(text)) return BigInt(text);
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : undefined;
}

function round(value: JinjaValue, precision: JinjaValue = 0n, method: JinjaValue = 'common'): JinjaValue {
  const [number, digits, how] = [asNumber(value), asCount(precision), plainText(method)];
  if (how === 'ceil' || how === 'floor') return Math[how](Number(number) * 10 ** digits) / 10 ** digits;
  if (how !== 'common') fail('the method of "round" is common, ceil or floor');
  const scale = 10 ** Math.max(0, -digits);
  const rounded = Number(fixed(Number(number) / scale, Math.min(Math.max(digits, 0), 99))) * scale;
  return typeof number === 'number' ? rounded : digits >= 0 ? number : truncate(rounded);
}

/** Writes JSON as Jinja does, with sorted keys and only ASCII that is safe in HTML. */
function json(value: JinjaValue, depth = 0): string {
  checkLimit('depth', depth);
  if (isText(value)) {
    const escape = (char: string) => `\\u${char.charCodeAt(0).toString(16).padStart(4, '0')}`;
    return JSON.stringify(stringOf(value)).replace(/[<>&'\u007f-\uffff]/g, escape);
  }
  if (Array.isArray(value)) return `[${value.map((item) => json(item, depth + 1)).join(', ')}]`;
  if (value instanceof JinjaDict) {
    const entries = value.entries().sort(([a], [b]) => compare(a, b));
    return `{${entries.map(([key, item]) => `${json(textOf(key))}: ${json(item, depth + 1)}`).join(', ')}}`;
  }
  if (typeof value === 'function') return fail('a function is not JSON');
  return typeof value === 'number' ? floatText(value) : String(value ?? null);
}

const orDefault = signature('value default_value boolean', (value, fallback = '', boolean) =>
  value === undefined || (isTruthy(boolean) && !isTruthy(value)) ? fallback : value,
);

const map: Callable = ([items, name, ...values], named) => {
  if (name === undefined) {
    const pick = (item: JinjaValue) =>
      attributeOf(item, named.get('attribute') ?? fail('"map" needs a filter or an attribute'));
    return itemsOf(items ?? []).map((item) => (pick(item) === undefined ? named.get('default') : pick(item)));
  }
  const filter = filters.get(plainText(name)) ?? fail(`unknown filter "${plainText(name)}"`);
  return itemsOf(items ?? []).map((item) => filter([item, ...values], named));
};

/** Jinja's filters, by name. Each takes its subject as the first argument. */
export const filters: ReadonlyMap<string, Callable> = new Map(
  Object.entries<Callable>({
    ...sequenceFilters,
    map,
    items: dictItems,
    default: orDefault,
    d: orDefault,
    upper: stringMethods.upper,
    lower: stringMethods.lower,
    capitalize: stringMethods.capitalize,
    title: titleFilter,
    trim: stringMethods.strip,
    replace: stringMethods.replace,
    string: onText('', (text) => text),
    // In Jinja, `safe` only turns off HTML escaping. So it must not let a caller's text be pasted into SQL.
    safe: onText('', (text) => text),
    format: ([subject, ...values], named) =>
      percentFormat(textOf(subject), named.size > 0 ? [new JinjaDict(named)] : values),
    tojson: signature('value', (value) => callerText(json(value))),
    wordcount: onText('', (text) => BigInt(spansOf(text, /[\p{L}\p{N}_]+/gu).length)),
    indent: onText('width first', (text, width = 4n, first) => {
      const margin = isText(width) ? width : ' '.repeat(Math.min(Math.max(asCount(width), 0), 1000));
      return joinText([
        isTruthy(first) ? margin : '',
        joinText(textAround(text, spansOf(text, /(?<=\n)(?=.)/g)), margin),
      ]);
    }),
    truncate: onText(
      'length killwords end leeway',
      (text, length = 255n, killwords, end = '...', leeway = 5n) => {
        if (stringOf(text).length <= asCount(length) + asCount(leeway)) return text;
        const room = Math.max(0, asCount(length) - plainText(end).length);
        const lastSpace = isTruthy(killwords) ? -1 : stringOf(text).slice(0, room).lastIndexOf(' ');
        return joinText([sliceText(text, 0, lastSpace < 0 ? room : lastSpace), textOf(end)]);
      },
    ),
    int: signature('value default', (value, fallback = 0n) => {
      const number = numberIn(value);
      return number === undefined ? fallback : truncate(number);
    }),
    float: signature('value default', (value, fallback = 0) => {
      const number = numberIn(value);
      return number === undefined ? fallback : Number(number);
    }),
    abs: signature('value', (value) => (asNumber(value) < 0 ? -asNumber(value) : asNumber(value))),
    round: signature('value precision method', round),
  }),
);
