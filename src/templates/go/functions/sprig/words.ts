import { reportOf } from '../../../../base/differences/register.ts';
import { fromBytes, toBytes } from '../../values/bytes.ts';
import { joinText, stringOf, mapText, retrace } from '../../../origin/text.ts';
import { define, int, string, text, type FunctionTable, type TemplateFunction } from '../signature.ts';

/** Go maps one character to one, so `ß` stays. */
function oneToOne(whole: string, change: (character: string) => string): string {
  return whole.replace(/\p{ASCII}+|./gsu, (found) => {
    const changed = change(found);
    return changed.length === found.length ? changed : found;
  });
}

export const upper = (whole: string): string => oneToOne(whole, (found) => found.toUpperCase());
export const lower = (whole: string): string =>
  oneToOne(whole.replaceAll('İ', 'i'), (found) => found.toLowerCase());

function recasing(change: (whole: string) => string): TemplateFunction {
  return define([text], ([whole]) => retrace(whole, change(stringOf(whole))));
}

export const casingFunctions: FunctionTable = {
  upper: define([text], ([whole]) => mapText(whole, upper)),
  lower: define([text], ([whole]) => mapText(whole, lower)),
  title: recasing((whole) => whole.replace(/(?<=^|(?!\w)\p{ASCII}|\p{White_Space})\p{L}/gu, upper)),
  untitle: recasing((whole) => whole.replace(/(?<=^|\p{White_Space})\p{L}/gu, lower)),
  swapcase: recasing((whole) =>
    whole.replace(/\p{L}/gu, (letter) => (/\p{Ll}/u.test(letter) ? upper(letter) : lower(letter))),
  ),
};

const runs =
  /(?<gap>[-_\p{White_Space}]+)|(?<mark>\p{P}+)|(?<digits>\p{N}+)|(?<small>(?:(?!\p{Lu}|\p{sc=Han})\p{L})+)|\p{Lu}(?:(?!\p{Lu}|\p{sc=Han})\p{L})+|\p{Lu}+(?!(?!\p{Lu}|\p{sc=Han})\p{L})|(?:\p{sc=Han}|[^\p{L}\p{N}\p{P}\p{White_Space}])+/gu;

/** Joins the words in lower case. Digits belong to the word before, unless small letters follow: `bld4_floor_3rd`. */
function separated(whole: string, joiner: string): string {
  const words = [...whole.matchAll(runs)];
  const is = (at: number, ...kinds: string[]): boolean =>
    kinds.some((kind) => words[at]?.groups?.[kind] !== undefined);
  let inNumber = false;
  const parts = words.map(([word], at) => {
    const continuesNumber = inNumber && is(at, 'digits', 'small');
    inNumber = continuesNumber || is(at, 'digits');
    if (is(at, 'gap')) return joiner.repeat(word.length);
    const attached =
      at === 0 ||
      continuesNumber ||
      is(at, 'mark') ||
      is(at - 1, 'gap', 'mark') ||
      (is(at, 'digits') && !is(at + 1, 'small'));
    return (attached ? '' : joiner) + lower(word);
  });
  return parts.join('');
}

/** Drops the separator before each word, and capitalises it. Of several leading capitals only the first stays. */
function camelCase(whole: string): string {
  return whole.replace(
    /([-_\p{White_Space}]*)(?:(\p{Lu}+|.)([^-_\p{White_Space}]*)|$)/gsu,
    (found, gap: string, start: string | undefined, rest: string, at: number) => {
      if (start === undefined || /^[-_\p{White_Space}]$/u.test(start)) return found;
      return (at === 0 ? gap : gap.slice(0, -1)) + lower(start).replace(/^./su, upper) + rest;
    },
  );
}

/** Shortens to `width` bytes with `...`, keeping the part that starts at `offset`. Too small a width gives nothing. */
function abbreviate(bytes: string, offset: number, width: number): string {
  if (bytes.length <= width) return bytes;
  const from = Math.min(offset, bytes.length - (width - 3));
  if (from <= 4) return `${bytes.slice(0, width - 3)}...`;
  if (width < 7) return '';
  return `...${from + width - 3 < bytes.length ? abbreviate(bytes.slice(from), 0, width - 3) : bytes.slice(from)}`;
}

function wrap(whole: string, columns: number, lineBreak: string, breakWords: boolean): string {
  const [bytes, width] = [toBytes(whole), Math.max(columns, 1)];
  const lines: string[] = [];
  let at = 0;
  while (bytes.length - at > width) {
    if (bytes[at] === ' ') {
      at++;
      continue;
    }
    const lastSpace = bytes.slice(at, at + width + 1).lastIndexOf(' ');
    let end = at + lastSpace;
    if (lastSpace < 0) end = breakWords ? at + width : bytes.indexOf(' ', at + width);
    if (end < 0) break;
    lines.push(bytes.slice(at, end));
    at = lastSpace < 0 && breakWords ? end : end + 1;
  }
  const wrapped = joinText([...lines, bytes.slice(at)], toBytes(lineBreak || '\n'));
  return fromBytes(stringOf(wrapped));
}

export const wordFunctions: FunctionTable = {
  snakecase: define([string], ([whole]) => separated(whole, '_')),
  kebabcase: define([string], ([whole]) => separated(whole, '-')),
  camelcase: define([string], ([whole]) => camelCase(whole)),
  initials: define([string], ([whole], call) => {
    const initials = whole.match(/(?<=^|\p{White_Space})\P{White_Space}/gu)?.join('') ?? '';
    // Rill goes by bytes, and takes two of those in UTF-8 for spaces.
    if (/\P{ASCII}/u.test(initials) || /[\x85\xa0]/.test(toBytes(whole)))
      call.context.observer?.(reportOf('garbled-initials', call.place()));
    return initials;
  }),
  abbrev: define([int, string], ([width, whole]) =>
    width < 4 ? whole : fromBytes(abbreviate(toBytes(whole), 0, width)),
  ),
  abbrevboth: define([int, int, string], ([offset, width, whole]) =>
    width < 4 || (offset > 0 && width < 7) ? whole : fromBytes(abbreviate(toBytes(whole), offset, width)),
  ),
  wrap: define([int, string], ([width, whole]) => wrap(whole, width, '\n', false)),
  wrapWith: define([int, string, string], ([width, lineBreak, whole]) => wrap(whole, width, lineBreak, true)),
};
