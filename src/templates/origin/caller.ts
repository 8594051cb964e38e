// The guard against SQL injection starts here. Whatever a request supplies is marked as the caller's, and the
// mark follows it through a template, so that `spliceSql` knows which parts of the output to escape.
import { checkLimit, costOf } from './failure.ts';
import { callerText, isText, stringOf, Traced, type Text } from './text.ts';

/** How one template language holds its lists, maps and scalars. */
export interface ValueModel<Value> {
  /** A list's items, or a map's keys and values. It is undefined for any other value. */
  membersOf(value: Value): readonly Value[] | undefined;
  /** Copies a list or a map with each member changed. It is undefined for any other value. */
  mapMembers(value: Value, change: (member: Value) => Value): (Value & object) | undefined;
  /** Marks any other value but a plain string: a number, say, or text that is traced already. */
  markScalar(value: Value): Value;
}

/** A number or time that came from the caller. Booleans need no mark: they can only choose between two words. */
export class CallerScalar<Scalar> {
  readonly value: Scalar;

  constructor(value: Scalar) {
    this.value = value;
  }
}

/** Lists and maps that the caller made. When one is printed, its brackets are the caller's too. */
const callerCollections = new WeakSet<object>();

/** Whether the value itself came from the caller, whatever it holds. */
export function isFromCaller(value: unknown): boolean {
  if (typeof value !== 'object' || value === null) return false;
  return value instanceof Traced || value instanceof CallerScalar || callerCollections.has(value);
}

/** Copies a value, and marks everything in the copy as the caller's, keys included. */
export function markAsCallers<Value>(value: Value | Text, model: ValueModel<Value | Text>): Value | Text {
  if (typeof value === 'string') return callerText(value);
  const copy = model.mapMembers(value, (member) => markAsCallers(member, model));
  if (!copy) return model.markScalar(value);
  callerCollections.add(copy);
  return copy;
}

export interface ValueSurvey {
  /** Whether anything in the value came from the caller. */
  readonly tainted: boolean;
  /** The steps that it costs to handle all of the value. */
  readonly cost: number;
}

/** Walks a whole value. It throws if the value is cyclic or vast, so afterwards it is safe to recurse into. */
export function surveyValue<Value>(whole: Value, model: ValueModel<Value>): ValueSurvey {
  let [tainted, items, characters] = [false, 0, 0];
  const visit = (value: Value, depth: number): void => {
    checkLimit('depth', depth);
    tainted ||= isFromCaller(value);
    if (isText(value)) checkLimit('characters', (characters += stringOf(value).length));
    if (value instanceof Traced) items += value.pieces.length - 1;
    const members = model.membersOf(value);
    if (!members) return;
    checkLimit('items', (items += members.length));
    for (const member of members) visit(member, depth + 1);
  };
  visit(whole, 0);
  return { tainted, cost: costOf(items, characters) };
}
