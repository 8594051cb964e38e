import { checkLimit } from './limits.ts';
import { callerText, stringOf, Traced } from './text.ts';
import {
  CallerScalar,
  Dict,
  isList,
  nilList,
  typedList,
  typeOf,
  unwrap,
  type List,
  type Plain,
  type Value,
} from '../go/values/value.ts';

/** Lists and maps that the caller made. Printed, their brackets are the caller's too. */
const callerCollections = new WeakSet<List | Dict>();

/** Whether the value itself came from the caller, whatever it holds. */
export function isCallers(value: Value): boolean {
  if (isList(value) || value instanceof Dict) return callerCollections.has(value);
  return value instanceof Traced || value instanceof CallerScalar;
}

/** A copy in which everything, keys included, is the caller's. */
export function fromCaller(value: Value): Value {
  const plain = unwrap(value);
  if (plain == null || typeof plain === 'boolean' || plain === nilList) return plain;
  if (typeof plain === 'string') return callerText(plain);
  if (!isList(plain) && !(plain instanceof Dict)) return new CallerScalar(plain);
  const copy = isList(plain)
    ? typedList(typeOf(plain), plain.map(fromCaller))
    : new Dict(
        plain.entries().map(([key, item]) => [callerText(stringOf(key)), fromCaller(item)]),
        plain.type,
      );
  callerCollections.add(copy);
  return copy;
}

export interface Survey {
  /** Whether anything in the value came from the caller. */
  readonly callers: boolean;
  /** The steps that it costs to handle all of the value. */
  readonly cost: number;
}

/** Looks through a whole value. One that passes is safe to recurse into: it is neither cyclic nor vast. */
export function survey(whole: Value): Survey {
  let [callers, items, characters] = [false, 0, 0];
  const visit = (value: Value, depth: number): void => {
    checkLimit('depth', depth);
    callers ||= isCallers(value);
    const plain: Plain = unwrap(value);
    if (typeof plain === 'string') checkLimit('characters', (characters += plain.length));
    if (value instanceof Traced) items += value.pieces.length - 1;
    const children = plain instanceof Dict ? plain.entries().flat() : plain;
    if (!isList(children)) return;
    checkLimit('items', (items += children.length));
    for (const child of children) visit(child, depth + 1);
  };
  visit(whole, 0);
  return { callers, cost: costOf(items, characters) };
}

export function costOf(items: number, characters: number): number {
  return items / 16 + characters / 64;
}
