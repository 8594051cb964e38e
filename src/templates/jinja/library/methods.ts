import { fail, checkLimit } from '../../origin/failure.ts';
import { isText } from '../../origin/text.ts';
import { equals } from '../values/compare.ts';
import {
  asCount,
  asDict,
  JinjaDict,
  itemsOf,
  signature,
  tuple,
  type Callable,
  type JinjaValue,
} from '../values/value.ts';
import { stringMethods } from './strings.ts';

export type Methods = ReadonlyMap<string, Callable>;

function extend(list: JinjaValue, items: readonly JinjaValue[]): null {
  for (const item of items.slice()) checkLimit('items', itemsOf(list).push(item));
  return null;
}

export const dictItems = signature('d', (dict) => asDict(dict).entries().map(tuple));

const ofStrings: Methods = new Map(Object.entries(stringMethods));

const ofLists: Methods = new Map(
  Object.entries({
    append: signature('l item', (list, item) => extend(list, [item])),
    extend: signature('l items', (list, items) => extend(list, itemsOf(items))),
    pop: signature('l index', (list, index = -1n) => itemsOf(list).splice(asCount(index), 1)[0]),
    count: signature('l item', (list, item) =>
      BigInt(itemsOf(list).filter((each) => equals(each, item)).length),
    ),
    index: signature('l item', (list, item) => {
      const index = itemsOf(list).findIndex((each) => equals(each, item));
      return index < 0 ? fail('the item is not in the list') : BigInt(index);
    }),
  }),
);

const ofDicts: Methods = new Map(
  Object.entries<Callable>({
    items: dictItems,
    keys: signature('d', itemsOf),
    values: signature('d', (dict) =>
      asDict(dict)
        .entries()
        .map(([, value]) => value),
    ),
    get: signature('d key default', (dict, key, fallback = null) =>
      asDict(dict).has(key) ? asDict(dict).get(key) : fallback,
    ),
    pop: signature('d key default', (dict, key, fallback) => {
      const value = asDict(dict).has(key) ? asDict(dict).get(key) : fallback;
      asDict(dict).delete(key);
      return value === undefined ? fail('the key is not in the dict') : value;
    }),
    update([dict, other], named) {
      for (const [key, value] of [...asDict(other).entries(), ...named]) asDict(dict).set(key, value);
      return null;
    },
  }),
);

/** Python's methods for a value of this type. Each takes its subject as the first argument. */
export function methodsOf(subject: JinjaValue): Methods {
  if (isText(subject)) return ofStrings;
  return Array.isArray(subject) ? ofLists : subject instanceof JinjaDict ? ofDicts : new Map();
}
