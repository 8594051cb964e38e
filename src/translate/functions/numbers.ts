import type { FunctionCall, FunctionRule } from '../dialect.ts';
import type { Arithmetic } from '../parse/tree.ts';
import { refuse, refuseWhen } from '../refusal.ts';
import { calculate } from '../values/arithmetic.ts';
import { roundFloat } from '../values/casts.ts';
import { mismatch, toNumber, widen } from '../values/convert.ts';
import { estimate, forRounding } from '../values/estimates.ts';
import { decimal, typedAs, once, typed, type Typed } from '../values/typed.ts';
import { constantInteger, rule } from './rule.ts';

export type IntegerResult = 'integer' | 'float' | 'decimal';

function number(call: FunctionCall, integers: IntegerResult = 'integer'): Typed {
  const value = toNumber(call.value(0), call.dialect, call.name);
  return value.kind === 'integer' ? widen(value, { kind: integers, wide: value.wide, scale: 0 }) : value;
}

export const abs: FunctionRule = (call) => typedAs(number(call), `abs(${number(call).sql})`);

export function operator(symbol: Arithmetic): FunctionRule {
  return (call) => calculate(symbol, call.value(0), call.value(1), call.dialect);
}

export function sign(integers: IntegerResult): FunctionRule {
  return (call) => {
    const value = number(call, integers);
    return widen(typed('integer', `sign(${value.sql})`), {
      kind: call.dialect.weaklyTyped ? 'integer' : value.kind,
      scale: 0,
    });
  };
}

export function floorAndCeil(integers: IntegerResult): Record<string, FunctionRule> {
  const whole = (name: string, call: FunctionCall): Typed => {
    const value = number(call, integers);
    if (value.kind === 'integer') return value;
    const sql = `${name}(${value.sql})`;
    return value.kind === 'float' ? typedAs(value, sql) : decimal(sql, 0);
  };
  const ceil: FunctionRule = (call) => whole('ceil', call);
  return { floor: (call) => whole('floor', call), ceil, ceiling: ceil };
}

export interface RoundingRules {
  readonly integers: readonly [IntegerResult, IntegerResult];
  /** Rounds a float; undefined where the source's way is not known. */
  readonly float: (sql: string, digits: number) => string | undefined;
  /** Whether a decimal's type keeps its scale, as its text then shows. */
  readonly keepsScale?: boolean;
  /** Whether a decimal's scale can grow. */
  readonly pads?: boolean;
}

/** Makes the rule that translates a dialect's ROUND or, with `trunc`, its function that cuts digits off. */
export function round(name: 'round' | 'trunc', rules: RoundingRules): FunctionRule {
  return (call) => {
    const digits = call.count > 1 ? constantInteger(call, 1) : 0;
    const value = number(call, rules.integers[call.count > 1 ? 1 : 0]);
    if (digits > 20) refuse(`${call.name} to ${digits} digits`);
    if (value.kind === 'float')
      return typed(
        'float',
        rules.float(value.sql, digits) ??
          refuse(`${call.name} of a float to ${digits} digits`, 'cast it to a decimal first'),
      );
    const scale = value.scale ?? 0;
    const sql =
      digits >= scale ? value.sql : `${name}(${decimal(forRounding(value, digits), scale).sql}, ${digits})`;
    const kept = rules.keepsScale ? scale : Math.max(0, rules.pads ? digits : Math.min(digits, scale));
    const rounded = value.kind === 'integer' ? widen(typed('decimal', sql), value) : decimal(sql, kept);
    // Whether MySQL pads a whole number with zeros depends on its version and on the declared type.
    return { ...rounded, loose: call.dialect.weaklyTyped && scale === 0 && digits > 0 };
  };
}

/** Rounds a float's halves away from zero. A near tie is refused, since it depends on the source's method. */
export function roundUnlessTied(sql: string, digits: number): string | undefined {
  if (digits <= 0) return digits === 0 ? roundFloat(sql, 'away') : undefined;
  return once([sql], (x) => {
    const scaled = `abs(${x}) * 1e${digits}`;
    return refuseWhen(
      `abs(${scaled} % 1 - 0.5) < 1e-15 * ${scaled}`,
      'ROUND() of a float halfway between two results',
      `round(${x}, ${digits})`,
    );
  });
}

/** A float function that the source may also have for decimals, with other digits. */
export function floatFunction(arity: 1 | 2, sql: (...args: string[]) => string): FunctionRule {
  const floats = rule(arity === 1 ? ['float'] : ['float', 'float'], 'float', (...args) =>
    once([sql(...args)], (x) => refuseWhen(`NOT isfinite(${x})`, 'a result that is not a finite number', x)),
  );
  return (call) => {
    const args = Array.from({ length: arity }, (_, index) => call.value(index));
    const exact = args.some(({ kind }) => kind === 'decimal') && !args.some(({ kind }) => kind === 'float');
    if (!exact || call.dialect.weaklyTyped) return floats(call);
    return call.dialect.scalePerValue ? estimate(floats(call).sql) : mismatch(call.name, ...args);
  };
}

/** A function that, outside its domain, is NULL in the weakly typed dialects and an error in the others. */
export function partialFunction(name: string, domain: '> 0' | '>= 0'): FunctionRule {
  const lenient = floatFunction(1, (value) =>
    once([value], (x) => `CASE WHEN ${x} ${domain} THEN ${name}(${x}) END`),
  );
  const strict = floatFunction(1, (value) => `${name}(${value})`);
  return (call) => (call.dialect.weaklyTyped ? lenient : strict)(call);
}
