import { fail, checkLimit } from '../../../origin/failure.ts';
import { fromBytes, toBytes } from '../../values/bytes.ts';
import { goQuote, print } from '../../values/print.ts';
import {
  textAround,
  replacePattern,
  joinText,
  occurrences,
  replaceText,
  mapText,
  sliceText,
  stringOf,
  type Text,
} from '../../../origin/text.ts';
import { GoMap, stringList, type GoValue } from '../../values/value.ts';
import { count, define, int, string, text, traced, variadic, type FunctionTable } from '../signature.ts';

function trim(whole: Text, unwanted: (character: string) => boolean): Text {
  const characters = Array.from(stringOf(whole));
  const first = characters.findIndex((character) => !unwanted(character));
  if (first < 0) return sliceText(whole, 0, 0);
  const last = characters.findLastIndex((character) => !unwanted(character));
  return sliceText(
    whole,
    characters.slice(0, first).join('').length,
    characters.slice(0, last + 1).join('').length,
  );
}

function sliceBytes(whole: Text, start: number, end?: number): Text {
  return mapText(sliceText(mapText(whole, toBytes), start, end), fromBytes);
}

function byteLength(whole: Text): number {
  return toBytes(stringOf(whole)).length;
}

function substring(start: number, end: number, whole: Text): Text {
  const length = byteLength(whole);
  const [from, to] = start < 0 ? [0, end] : [start, end < 0 || end > length ? length : end];
  if (from > to || to > length) fail(`${start} to ${end} is out of range for ${length} bytes`);
  return sliceBytes(whole, from, to);
}

function truncate(size: number, whole: Text): Text {
  return size < 0 ? sliceBytes(whole, Math.max(byteLength(whole) + size, 0)) : sliceBytes(whole, 0, size);
}

function repeat(times: number, part: Text): Text {
  if (times < 0) fail('the count cannot be negative');
  checkLimit('characters', times * stringOf(part).length);
  if (typeof part === 'string') return part.repeat(times);
  checkLimit('items', times * part.pieces.length);
  return joinText(Array.from({ length: times }, () => part));
}

function indent(width: number, whole: Text): Text {
  const margin = repeat(width, ' ');
  return joinText([margin, replaceText(whole, '\n', joinText(['\n', margin]))]);
}

/** At most `most` parts, or all if it is negative. An empty separator splits into characters. */
function split(separator: string, whole: Text, most = -1): Text[] {
  if (most === 0 || (separator === '' && stringOf(whole) === '')) return [];
  const found = occurrences(whole, separator);
  const cuts = separator === '' ? found.slice(1, -1) : found;
  return textAround(whole, most < 0 ? cuts : cuts.slice(0, most - 1));
}

function numbered(parts: readonly Text[]): GoMap {
  return new GoMap(
    parts.map((part, at) => [`_${at}`, part]),
    'map[string]string',
  );
}

function spaced(values: readonly GoValue[], wrap: (printed: Text) => Text): Text {
  return joinText(
    values.filter((value) => value != null).map((value) => wrap(print(value))),
    ' ',
  );
}

const trimAll = define([string, text], ([set, whole]) => {
  const unwanted = new Set(set);
  return trim(whole, (character) => unwanted.has(character));
});

export const stringFunctions: FunctionTable = {
  hello: define([], () => 'Hello!'),
  toString: define([traced], ([value]) => print(value)),
  cat: variadic([], traced, (values) => spaced(values, (printed) => printed)),
  quote: variadic([], traced, (values) => spaced(values, goQuote)),
  squote: variadic([], traced, (values) => spaced(values, (printed) => joinText(["'", printed, "'"]))),

  contains: define([string, string], ([part, whole]) => whole.includes(part)),
  hasPrefix: define([string, string], ([part, whole]) => whole.startsWith(part)),
  hasSuffix: define([string, string], ([part, whole]) => whole.endsWith(part)),

  trim: define([text], ([whole]) => trim(whole, (character) => /\p{White_Space}/u.test(character))),
  trimAll,
  trimall: trimAll,
  trimPrefix: define([string, text], ([part, whole]) =>
    stringOf(whole).startsWith(part) ? sliceText(whole, part.length) : whole,
  ),
  trimSuffix: define([string, text], ([part, whole]) =>
    stringOf(whole).endsWith(part) ? sliceText(whole, 0, stringOf(whole).length - part.length) : whole,
  ),
  nospace: define([text], ([whole]) => replacePattern(whole, /\p{White_Space}+/gu, () => '')),
  substr: define([int, int, text], ([start, end, whole]) => substring(start, end, whole)),
  trunc: define([int, text], ([size, whole]) => truncate(size, whole)),

  replace: define([string, text, text], ([sought, replacement, whole]) =>
    replaceText(whole, sought, replacement),
  ),
  repeat: define([count, text], ([times, part]) => repeat(times, part)),
  indent: define([count, text], ([width, whole]) => indent(width, whole)),
  nindent: define([count, text], ([width, whole]) => joinText(['\n', indent(width, whole)])),
  plural: define([text, text, count], ([one, many, amount]) => (amount === 1 ? one : many)),

  splitList: define([string, text], ([separator, whole]) => stringList(split(separator, whole))),
  split: define([string, text], ([separator, whole]) => numbered(split(separator, whole))),
  splitn: define([string, int, text], ([separator, most, whole]) => numbered(split(separator, whole, most))),
};
