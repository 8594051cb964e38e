import { fail } from '../../origin/failure.ts';
import { isText, joinText } from '../../origin/text.ts';
import { compare, equals } from '../values/compare.ts';
import { memberOf, sliceOf } from '../values/members.ts';
import { plainText, textOf } from '../values/print.ts';
import {
  asCount,
  asDict,
  dictKeyOf,
  isTruthy,
  itemsOf,
  namedTuple,
  signature,
  tuple,
  type Callable,
  type JinjaValue,
} from '../values/value.ts';
import { addValues } from './operators.ts';
import { tests } from './predicates.ts';
import { groupBy } from '../../../base/values/group-by.ts';

/** Reads an item's attribute by an index or a dotted path. Without a path, it returns the item itself. */
export function attributeOf(item: JinjaValue, path: JinjaValue): JinjaValue {
  if (!isText(path)) return path == null ? item : memberOf(item, path);
  const keys = plainText(path)
    .split('.')
    .map((key) => (/^\d+$/.test(key) ? BigInt(key) : key));
  return keys.reduce(memberOf, item);
}

/** The key by which an item is sorted and grouped. Case is ignored unless `caseSensitive` is true. */
function keyOf(item: JinjaValue, caseSensitive: JinjaValue, attribute: JinjaValue): JinjaValue {
  const key = attributeOf(item, attribute);
  return isText(key) && !isTruthy(caseSensitive) ? plainText(key).toLowerCase() : key;
}

function sort(
  items: JinjaValue,
  reverse: JinjaValue,
  caseSensitive: JinjaValue,
  attribute: JinjaValue,
): JinjaValue[] {
  const key = (item: JinjaValue) => keyOf(item, caseSensitive, attribute);
  return itemsOf(items).toSorted((a, b) => compare(key(a), key(b)) * (isTruthy(reverse) ? -1 : 1));
}

function groupsOf(
  items: readonly JinjaValue[],
  caseSensitive: JinjaValue,
  attribute: JinjaValue,
): JinjaValue[][] {
  return [...groupBy(items, (item) => dictKeyOf(keyOf(item, caseSensitive, attribute))).values()];
}

function selecting(keep: boolean, byAttribute: boolean): Callable {
  return ([items, ...given], named) => {
    const [attribute, name, ...values] = byAttribute ? given : [undefined, ...given];
    const test =
      name === undefined
        ? undefined
        : (tests.get(plainText(name)) ?? fail(`unknown test "${plainText(name)}"`));
    return itemsOf(items ?? []).filter((item) => {
      const subject = attributeOf(item, attribute);
      return isTruthy(test ? test([subject, ...values], named) : subject) === keep;
    });
  };
}

const length = signature('value', (items) => BigInt(itemsOf(items).length));

export const sequenceFilters: Readonly<Record<string, Callable>> = {
  length,
  count: length,
  list: signature('value', (items) => [...itemsOf(items)]),
  first: signature('value', (items) => itemsOf(items)[0]),
  last: signature('value', (items) => itemsOf(items).at(-1)),
  reverse: signature('value', (items) =>
    sliceOf(isText(items) ? items : [...itemsOf(items)], [null, null, -1n]),
  ),
  join: signature('value d attribute', (items, separator, attribute) =>
    joinText(
      itemsOf(items).map((item) => textOf(attributeOf(item, attribute))),
      textOf(separator),
    ),
  ),
  sum: signature('value attribute start', (items, attribute, start = 0n) =>
    itemsOf(items).reduce((total, item) => addValues(total, attributeOf(item, attribute)), start),
  ),
  sort: signature('value reverse case_sensitive attribute', sort),
  min: signature('value case_sensitive attribute', (items, cased, by) => sort(items, false, cased, by)[0]),
  max: signature('value case_sensitive attribute', (items, cased, by) => sort(items, true, cased, by)[0]),
  dictsort: signature('value case_sensitive by reverse', (dict, cased, by, reverse) =>
    sort(asDict(dict).entries().map(tuple), reverse, cased, equals(by, 'value') ? 1n : 0n),
  ),
  unique: signature('value case_sensitive attribute', (items, cased, by) =>
    groupsOf(itemsOf(items), cased, by).map(([first]) => first),
  ),
  groupby: signature('value attribute', (items, by) =>
    groupsOf(sort(items, false, false, by), false, by).map((group) =>
      namedTuple(['grouper', 'list'], [attributeOf(group[0], by), group]),
    ),
  ),
  batch: signature('value linecount', (value, count) => {
    const [items, size] = [itemsOf(value), Math.max(1, asCount(count))];
    return Array.from({ length: Math.ceil(items.length / size) }, (_, at) =>
      items.slice(at * size, (at + 1) * size),
    );
  }),
  select: selecting(true, false),
  reject: selecting(false, false),
  selectattr: selecting(true, true),
  rejectattr: selecting(false, true),
};
