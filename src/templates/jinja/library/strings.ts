import { fail } from '../../origin/failure.ts';
import {
  textAround,
  cutText,
  isText,
  joinText,
  mapText,
  occurrences,
  retrace,
  sliceText,
  stringOf,
  type Text,
} from '../../origin/text.ts';
import { plainText, textOf } from '../values/print.ts';
import { asCount, itemsOf, signature, spansOf, type Callable, type JinjaValue } from '../values/value.ts';
import { braceFormat, pad } from './format.ts';

/** A method of strings, which as a filter takes any value as its text. */
export function onText(names: string, body: (text: Text, ...values: JinjaValue[]) => JinjaValue): Callable {
  return signature(`s ${names}`, (subject, ...values) => body(textOf(subject), ...values));
}

function stripping(start: boolean, end: boolean): Callable {
  return onText('chars', (text, chars) => {
    const whole = stringOf(text);
    const strips = (at: number) =>
      chars == null ? /\s/.test(whole.charAt(at)) : plainText(chars).includes(whole.charAt(at));
    let [from, to] = [0, whole.length];
    if (start) while (from < to && strips(from)) from++;
    if (end) while (from < to && strips(to - 1)) to--;
    return sliceText(text, from, to);
  });
}

function capitalizing(first: RegExp): Callable {
  return onText('', (text) =>
    retrace(
      text,
      stringOf(text)
        .toLowerCase()
        .replace(first, (letter) => letter.toUpperCase()),
    ),
  );
}

function atMost<Item>(items: readonly Item[], count: JinjaValue): readonly Item[] {
  return count == null || asCount(count) < 0 ? items : items.slice(0, asCount(count));
}

function split(text: Text, separator: JinjaValue, most: JinjaValue): Text[] {
  if (separator != null)
    return textAround(
      text,
      atMost(occurrences(text, plainText(separator) || fail('the separator is empty')), most),
    );
  const words = spansOf(text, /\S+/g);
  const whole = atMost(words, most);
  const rest = words[whole.length];
  return cutText(text, rest ? [...whole, [rest[0], stringOf(text).length]] : whole);
}

const affixes = (value: JinjaValue): string[] => (isText(value) ? [value] : itemsOf(value)).map(plainText);
const matching = (pattern: RegExp): Callable => onText('', (text) => pattern.test(stringOf(text)));

export const stringMethods = {
  upper: onText('', (text) => mapText(text, (part) => part.toUpperCase())),
  lower: onText('', (text) => mapText(text, (part) => part.toLowerCase())),
  capitalize: capitalizing(/^./u),
  title: capitalizing(/(?<!\p{L})\p{L}/gu),
  strip: stripping(true, true),
  lstrip: stripping(true, false),
  rstrip: stripping(false, true),
  replace: onText('old new count', (text, old, replacement, count) =>
    joinText(textAround(text, atMost(occurrences(text, plainText(old)), count)), textOf(replacement)),
  ),
  split: onText('sep maxsplit', split),
  splitlines: onText('', (text) => cutText(text, spansOf(text, /^(?!$(?![^])).*/gm))),
  join: onText('items', (text, items) => joinText(itemsOf(items).map(textOf), text)),
  format: ([subject, ...values], named) => braceFormat(textOf(subject), values, named),
  zfill: onText('width', (text, width) => pad(text, asCount(width), '>', '0')),
  startswith: onText('prefix', (text, prefix) =>
    affixes(prefix).some((each) => stringOf(text).startsWith(each)),
  ),
  endswith: onText('suffix', (text, suffix) => affixes(suffix).some((each) => stringOf(text).endsWith(each))),
  find: onText('sub', (text, sought) => BigInt(stringOf(text).indexOf(plainText(sought)))),
  count: onText('sub', (text, sought) => BigInt(occurrences(text, plainText(sought)).length)),
  isdigit: matching(/^\p{Nd}+$/u),
  isalpha: matching(/^\p{L}+$/u),
  isalnum: matching(/^[\p{L}\p{N}]+$/u),
} satisfies Record<string, Callable>;

/** Unlike the method, the filter does not start a word after a digit, an apostrophe or an underscore. */
export const titleFilter = capitalizing(/(?<=^|[-\s({[<])./gu);
