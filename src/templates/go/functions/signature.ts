import type { Place } from '../../../base/errors.ts';
import type { TemplateContext } from '../context.ts';
import { isText, stringOf, type Text } from '../../origin/text.ts';
import { describeType, GoMap, failOn, unwrap, type Unmarked, type GoValue } from '../values/value.ts';

/**
 * A parameter's Go type, and what becomes of a caller's value passed to it:
 *
 * - `taints`: the whole result is the caller's. This is always safe.
 * - `traced`: the function reads all of the value, and keeps the origin of each part itself.
 * - `held`: it only stores or picks by the value, and turns none of it into text.
 */
export interface Parameter<T> {
  readonly flow: 'taints' | 'traced' | 'held';
  /** `literal` is true for a constant in the template, which Go converts more freely than data. */
  read(value: GoValue, literal: boolean): T;
}

export interface CallContext {
  readonly context: TemplateContext;
  /** Pays for work that the size of the arguments does not show. */
  spend(steps: number): void;
  place(): Place;
  /** Whether the template's text has this word anywhere. */
  mentions(word: string): boolean;
}

export interface TemplateFunction {
  readonly parameters: readonly Parameter<unknown>[];
  readonly rest?: Parameter<unknown>;
  run(values: readonly unknown[], call: CallContext): GoValue | Promise<GoValue>;
}

export type FunctionTable = Readonly<Record<string, TemplateFunction>>;

type Arguments<P> = { [K in keyof P]: P[K] extends Parameter<infer T> ? T : never };

export function define<P extends readonly Parameter<unknown>[]>(
  parameters: readonly [...P],
  run: (values: Arguments<P>, call: CallContext) => GoValue | Promise<GoValue>,
): TemplateFunction {
  return { parameters, run: (values, call) => run(values as Arguments<P>, call) };
}

export function variadic<P extends readonly Parameter<unknown>[], R>(
  parameters: readonly [...P],
  rest: Parameter<R>,
  run: (values: [...Arguments<P>, ...R[]], call: CallContext) => GoValue,
): TemplateFunction {
  return { parameters, rest, run: (values, call) => run(values as [...Arguments<P>, ...R[]], call) };
}

export function wrongType(expected: string, given: GoValue, hint = ''): never {
  return failOn(given, `expected ${expected}, got ${describeType(given)}${hint}`);
}

function readText(given: GoValue): Text {
  return isText(given) ? given : wrongType('a string', given);
}

function readInt(given: GoValue, literal: boolean): number {
  const plain = unwrap(given);
  if (typeof plain === 'bigint' || (literal && Number.isInteger(plain))) return Number(plain);
  return wrongType('an int', given, '; convert it with int');
}

function readFloat(given: GoValue, literal: boolean): number {
  const plain = unwrap(given);
  return typeof plain === 'number' || (literal && typeof plain === 'bigint')
    ? Number(plain)
    : wrongType('a float64', given);
}

function readDict(given: GoValue): GoMap {
  if (given === undefined) return new GoMap();
  return given instanceof GoMap && given.type === 'map[string]interface {}'
    ? given
    : wrongType('a map', given);
}

export const string: Parameter<string> = { flow: 'taints', read: (given) => stringOf(readText(given)) };
export const text: Parameter<Text> = { flow: 'traced', read: readText };
/** A string that chooses among other values, as a map's key does. */
export const key: Parameter<string> = { ...string, flow: 'held' };

export const int: Parameter<number> = { flow: 'taints', read: readInt };
/** An int that says how often or which, as a loop's count does. */
export const count: Parameter<number> = { flow: 'held', read: readInt };
export const float: Parameter<number> = { flow: 'taints', read: readFloat };
export const bool: Parameter<boolean> = {
  flow: 'held',
  read: (given) => (typeof given === 'boolean' ? given : wrongType('a bool', given)),
};

export const anything: Parameter<Unmarked> = { flow: 'taints', read: unwrap };
export const traced: Parameter<GoValue> = { flow: 'traced', read: (given) => given ?? null };
export const held: Parameter<GoValue> = { ...traced, flow: 'held' };

export const dict: Parameter<GoMap> = { flow: 'held', read: readDict };
export const tracedDict: Parameter<GoMap> = { flow: 'traced', read: readDict };

export function instanceOf<T>(
  type: new (...args: never[]) => T,
  expected: string,
  hint?: string,
): Parameter<T> {
  const read = (given: GoValue) => {
    const plain = unwrap(given);
    return plain instanceof type ? plain : wrongType(expected, given, hint);
  };
  return { flow: 'taints', read };
}
