import type { FunctionCall, FunctionRule } from '../dialect.ts';
import { refuse } from '../refusal.ts';
import { mismatch, toInstant, toNumber, asSourceText, widen } from '../values/convert.ts';
import { typed, type TypeKind, type Typed } from '../values/typed.ts';

/** Each reads one argument as SQL of one type, or refuses it. */
export const read = {
  text(call: FunctionCall, index: number): string {
    const value = call.value(index);
    if (value.kind !== 'text' && value.kind !== 'null' && !call.dialect.weaklyTyped)
      mismatch(call.name, value);
    return asSourceText(value, call.dialect, call.name).sql;
  },
  integer(call: FunctionCall, index: number): string {
    return `CAST(${read.bigint(call, index)} AS INTEGER)`;
  },
  bigint(call: FunctionCall, index: number): string {
    const value = toNumber(call.value(index), call.dialect, call.name);
    return value.kind === 'integer' ? widen(value).sql : mismatch(call.name, value);
  },
  float(call: FunctionCall, index: number): string {
    return widen(toNumber(call.value(index), call.dialect, call.name), { kind: 'float' }).sql;
  },
  instant(call: FunctionCall, index: number): string {
    return toInstant(call.value(index), call.name).sql;
  },
};

/** A function of fixed types. A parameter with `?` may be left out. */
export function rule(
  parameters: readonly `${keyof typeof read}${'' | '?'}`[],
  result: TypeKind,
  sql: (...args: string[]) => string,
): FunctionRule {
  return (call) => {
    const given = parameters.filter((parameter, index) => index < call.count || !parameter.endsWith('?'));
    const args = given.map((parameter, index) =>
      read[parameter.replace('?', '') as keyof typeof read](call, index),
    );
    return typed(result, sql(...args));
  };
}

export function callOf(name: string): (...args: string[]) => string {
  return (...args) => `${name}(${args.join(', ')})`;
}

export function allValues(call: FunctionCall): Typed[] {
  if (call.count === 0) refuse(`${call.name} with no arguments`);
  return Array.from({ length: call.count }, (_, index) => call.value(index));
}

export function constantText(call: FunctionCall, index: number): string {
  return call.value(index).constant ?? refuse(`${call.name} with a format or option that is not a constant`);
}

export function constantInteger(call: FunctionCall, index: number): number {
  const text = constantText(call, index);
  return /^-?\d{1,2}$/.test(text) ? Number(text) : refuse(`${call.name} with ${text} digits`);
}
