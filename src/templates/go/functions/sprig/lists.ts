import { fail, checkLimit } from '../../../origin/failure.ts';
import { compareBytes } from '../../values/bytes.ts';
import { fingerprint } from '../../values/compare.ts';
import { looseInteger } from '../../values/convert.ts';
import { print } from '../../values/print.ts';
import { joinText, stringOf, type Text } from '../../../origin/text.ts';
import {
  isGoList,
  isTrue,
  nilList,
  stringList,
  typedList,
  typeOf,
  type GoList,
  type GoValue,
} from '../../values/value.ts';
import {
  count,
  define,
  held,
  text,
  traced,
  variadic,
  wrongType,
  type FunctionTable,
  type Parameter,
} from '../signature.ts';
import { groupBy } from '../../../../base/values/group-by.ts';

const list: Parameter<GoList> = {
  flow: 'held',
  read: (given) => (isGoList(given) ? given : wrongType('a list', given)),
};
const tracedList: Parameter<GoList> = { ...list, flow: 'traced' };

/** Prints each item that is not null. Anything but a list counts as one item. */
function printedItems(value: GoValue): Text[] {
  return (isGoList(value) ? value : [value]).filter((item) => item != null).map(print);
}

function slice(items: GoList, bounds: readonly GoValue[]): GoValue {
  if (items.length === 0) return null;
  const [start = 0, end = items.length] = bounds.map((bound) => Number(looseInteger(bound)));
  if (start < 0 || end < start || end > items.length) fail(`${start} to ${end} is out of range`);
  return typedList(typeOf(items), items.slice(start, end));
}

function chunk(size: number, items: GoList): GoList {
  if (size < 1) fail('the size must be at least 1');
  const chunks = Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
    items.slice(at * size, (at + 1) * size),
  );
  return typedList('[][]interface {}', chunks);
}

function concat(lists: readonly GoList[]): GoList {
  const length = lists.reduce((sum, items) => sum + items.length, 0);
  checkLimit('items', length);
  return length === 0 ? nilList : lists.flat();
}

const append = define([list, held], ([items, item]) => [...items, item]);
const make = variadic([], held, (items) => items);

/** Each of these also has a `must` form, which in a template fails just the same. */
export const checkedListFunctions: FunctionTable = {
  append,
  push: append,
  prepend: define([list, held], ([items, item]) => [item, ...items]),
  first: define([list], ([items]) => items[0]),
  last: define([list], ([items]) => items.at(-1)),
  rest: define([list], ([items]) => (items.length === 0 ? nilList : items.slice(1))),
  initial: define([list], ([items]) => (items.length === 0 ? nilList : items.slice(0, -1))),
  reverse: define([list], ([items]) => items.toReversed()),
  compact: define([tracedList], ([items]) => items.filter(isTrue)),
  uniq: define([tracedList], ([items]) => [...groupBy(items, fingerprint).values()].map(([first]) => first)),
  without: variadic([tracedList], traced, ([items, ...unwanted]) => {
    const dropped = new Set(unwanted.map(fingerprint));
    return items.filter((item) => !dropped.has(fingerprint(item)));
  }),
  has: define(
    [traced, traced],
    ([item, items]) => items != null && list.read(items, false).map(fingerprint).includes(fingerprint(item)),
  ),
  slice: variadic([list], held, ([items, ...bounds]) => slice(items, bounds)),
  chunk: define([count, list], ([size, items]) => chunk(size, items)),
};

export const listFunctions: FunctionTable = {
  list: make,
  tuple: make,
  concat: variadic([], list, concat),
  join: define([text, traced], ([separator, items]) => joinText(printedItems(items), separator)),
  toStrings: define([traced], ([items]) => stringList(printedItems(items))),
  sortAlpha: define([traced], ([items]) => {
    const printed = isGoList(items) ? printedItems(items) : [print(items)];
    return stringList(printed.sort((a, b) => compareBytes(stringOf(a), stringOf(b))));
  }),
};
