import type { Place } from '../../../base/errors.ts';
import type { TemplateContext } from '../context.ts';
import { isText, stringOf, type Text } from '../../origin/text.ts';
import { describe, Dict, failOn, unwrap, type Plain, type Value } from '../values/value.ts';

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
  read(value: Value, literal: boolean): T;
}

/** What a function may use besides its arguments. */
export interface Call {
  readonly context: TemplateContext;
  /** Pays for work that the size of the arguments does not show. */
  spend(steps: number): void;
  /** The place of the action that is running. */
  place(): Place;
}

export interface TemplateFunction {
  readonly parameters: readonly Parameter<unknown>[];
  readonly rest?: Parameter<unknown>;
  run(values: readonly unknown[], call: Call): Value | Promise<Value>;
}

export type Functions = Readonly<Record<string, TemplateFunction>>;

type Arguments<P> = { [K in keyof P]: P[K] extends Parameter<infer T> ? T : never };

export function define<P extends readonly Parameter<unknown>[]>(
  parameters: readonly [...P],
  run: (values: Arguments<P>, call: Call) => Value | Promise<Value>,
): TemplateFunction {
  return { parameters, run: (values, call) => run(values as Arguments<P>, call) };
}

export function variadic<P extends readonly Parameter<unknown>[], R>(
  parameters: readonly [...P],
  rest: Parameter<R>,
  run: (values: [...Arguments<P>, ...R[]], call: Call) => Value,
): TemplateFunction {
  return { parameters, rest, run: (values, call) => run(values as [...Arguments<P>, ...R[]], call) };
}

export function wrongType(expected: string, given: Value, hint = ''): never {
  return failOn(given, `expected ${expected}, got ${describe(given)}${hint}`);
}

function readText(given: Value): Text {
  return isText(given) ? given : wrongType('a string', given);
}

function readInt(given: Value, literal: boolean): number {
  const plain = unwrap(given);
  if (typeof plain === 'bigint' || (literal && Number.isInteger(plain))) return Number(plain);
  return wrongType('an int', given, '; convert it with int');
}

function readFloat(given: Value, literal: boolean): number {
  const plain = unwrap(given);
  return typeof plain === 'number' || (literal && typeof plain === 'bigint')
    ? Number(plain)
    : wrongType('a float64', given);
}

function readDict(given: Value): Dict {
  if (given === undefined) return new Dict();
  return given instanceof Dict && given.type === 'map[string]interface {}'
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

export const anything: Parameter<Plain> = { flow: 'taints', read: unwrap };
export const traced: Parameter<Value> = { flow: 'traced', read: (given) => given ?? null };
export const held: Parameter<Value> = { ...traced, flow: 'held' };

export const dict: Parameter<Dict> = { flow: 'held', read: readDict };
export const tracedDict: Parameter<Dict> = { flow: 'traced', read: readDict };
