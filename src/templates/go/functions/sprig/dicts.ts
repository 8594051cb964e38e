import { reportOf } from '../../../../base/differences/register.ts';
import { isFromCaller } from '../../../origin/caller.ts';
import { fail, checkLimit } from '../../../origin/failure.ts';
import { print } from '../../values/print.ts';
import { isText, stringOf } from '../../../origin/text.ts';
import { taint } from '../../values/taint.ts';
import { failOn, GoMap, isTrue, mapMembers, stringList, type GoValue } from '../../values/value.ts';
import {
  define,
  dict,
  held,
  key,
  text,
  traced,
  tracedDict,
  variadic,
  wrongType,
  type CallContext,
  type FunctionTable,
  type Parameter,
} from '../signature.ts';

const presentDict: Parameter<GoMap> = {
  flow: 'held',
  read: (given) => dict.read(given ?? wrongType('a map', given), false),
};

function make(values: readonly GoValue[]): GoMap {
  const made = new GoMap();
  for (let at = 0; at < values.length; at += 2)
    made.set(print(values[at]), at + 1 < values.length ? values[at + 1] : '');
  return made;
}

/** Go gives a map's entries in any order. A template that sorts is taken to sort these. */
function inKeyOrder(source: GoMap, call: CallContext): ReturnType<GoMap['sorted']> {
  if (source.size > 1 && !call.mentions('sortAlpha'))
    call.context.observer?.(reportOf('map-order', call.place()));
  return source.sorted();
}

function dig(values: readonly GoValue[]): GoValue {
  if (values.length < 3) fail('expected at least one key, a fallback and a map');
  let found = values.at(-1);
  for (const step of values.slice(0, -2)) {
    if (!(found instanceof GoMap)) wrongType('a map', found);
    found = dict.read(found, false).get(key.read(step, false));
    if (found === undefined) return values.at(-2);
  }
  return found;
}

/** Merges deeply, in place. Unless it overwrites, it fills only what is absent or empty. */
function merge(target: GoMap, source: GoMap, overwrite: boolean, depth = 0): GoMap {
  checkLimit('depth', depth);
  for (const [name, value] of source.entries()) {
    const present = target.get(stringOf(name));
    if (present instanceof GoMap && value instanceof GoMap && present.size > 0)
      merge(present, value, overwrite, depth + 1);
    else if (overwrite || (value !== null && !isTrue(present))) target.set(name, value);
  }
  return target;
}

function deepCopy(value: GoValue): GoValue {
  return isFromCaller(value) && !isText(value) ? taint(value) : (mapMembers(value, deepCopy) ?? value);
}

function filtered(source: GoMap, names: readonly string[], keep: boolean): GoMap {
  return new GoMap(source.entries().filter(([name]) => names.includes(stringOf(name)) === keep));
}

/** Each of these also has a `must` form, which in a template fails just the same. */
export const checkedDictFunctions: FunctionTable = {
  merge: variadic([tracedDict], tracedDict, ([target, ...sources]) =>
    sources.reduce((into, from) => merge(into, from, false), target),
  ),
  mergeOverwrite: variadic([tracedDict], tracedDict, ([target, ...sources]) =>
    sources.reduce((into, from) => merge(into, from, true), target),
  ),
  deepCopy: define([traced], ([value]) =>
    deepCopy(value ?? failOn(undefined, 'cannot copy a missing value')),
  ),
};

export const dictFunctions: FunctionTable = {
  dict: variadic([], held, make),
  get: define([dict, key], ([source, name]) => (source.has(name) ? source.get(name) : '')),
  set: define([presentDict, text, held], ([target, name, value]) => target.set(name, value)),
  unset: define([dict, key], ([target, name]) => target.delete(name)),
  hasKey: define([dict, key], ([source, name]) => source.has(name)),
  dig: variadic([], held, dig),
  pluck: variadic([key], dict, ([name, ...sources]) =>
    sources.filter((source) => source.has(name)).map((source) => source.get(name)),
  ),
  pick: variadic([tracedDict], key, ([source, ...names]) => filtered(source, names, true)),
  omit: variadic([tracedDict], key, ([source, ...names]) => filtered(source, names, false)),
  keys: variadic([], tracedDict, (sources, call) =>
    stringList(sources.flatMap((source) => inKeyOrder(source, call).map(([name]) => name))),
  ),
  values: define([tracedDict], ([source], call) => inKeyOrder(source, call).map(([, value]) => value)),
};
