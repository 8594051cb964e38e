import { fail, checkLimit } from '../../../origin/failure.ts';
import { fitsInt64, looseFloat, looseInteger } from '../../values/convert.ts';
import { formatFloat } from '../../values/numbers.ts';
import { print } from '../../values/print.ts';
import { stringOf } from '../../../origin/text.ts';
import { int64, typedList } from '../../values/value.ts';
import {
  anything,
  define,
  float,
  int,
  string,
  variadic,
  type FunctionTable,
  type Parameter,
} from '../signature.ts';

const integer: Parameter<bigint> = { flow: 'taints', read: looseInteger };
const real: Parameter<number> = { flow: 'taints', read: looseFloat };

function divisor(value: bigint): bigint {
  return value === 0n ? fail('division by zero') : value;
}

/** An exact decimal, as a numerator over a power of ten. */
type Fraction = readonly [top: bigint, bottom: bigint];

function toFraction(value: number): Fraction {
  if (!Number.isFinite(value)) fail(`${formatFloat(value)} is not a decimal number`);
  const [whole = '', part = ''] = formatFloat(value, 'f').split('.');
  return [BigInt(whole + part), 10n ** BigInt(part.length)];
}

function inDecimal(values: readonly number[], combine: (a: Fraction, b: Fraction) => Fraction): number {
  const [top, bottom] = values.map(toFraction).reduce(combine);
  return Number(`${top}e-${String(bottom).length - 1}`);
}

const plus = ([a, b]: Fraction, [c, d]: Fraction): Fraction => [a * d + c * b, b * d];

/** Divides to 16 places, and rounds halves away from zero. */
function quotient([a, b]: Fraction, [c, d]: Fraction): Fraction {
  const scale = 10n ** 16n;
  const doubled = (2n * a * d * scale) / divisor(b * c);
  return [(doubled + (doubled < 0n ? -1n : 1n)) / 2n, scale];
}

/** As in Sprig, the fraction keeps its sign, so any negative number with a fraction is rounded down. */
function round(value: number, places: number, threshold = 0.5): number {
  const scale = Number(`1e${places}`);
  const scaled = value * scale;
  return (scaled % 1 >= threshold ? Math.ceil(scaled) : Math.floor(scaled)) / scale;
}

function steps(start: number, stop: number, step: number): bigint[] {
  const length = step === 0 ? 0 : Math.max(Math.ceil((stop - start) / step), 0);
  checkLimit('items', length);
  return Array.from({ length }, (_, at) => BigInt(start) + BigInt(at) * BigInt(step));
}

/** Works like the shell's `seq`, which takes an end, a start and an end, or a start, a step and an end. */
function sequence(bounds: readonly number[]): string {
  const end = bounds.at(-1);
  if (end === undefined || bounds.length > 3) return '';
  const [start = 1, step] = bounds.slice(0, -1);
  const direction = end < start ? -1 : 1;
  return steps(start, end + direction, step ?? direction).join(' ');
}

function parsed(digits: string, shape: RegExp, prefix: string): bigint {
  if (!shape.test(digits)) return 0n;
  const size = BigInt(prefix + digits.replace(/^[+-]/, ''));
  return digits.startsWith('-') ? -size : size;
}

const largest = variadic([integer], integer, (values) => int64(values.reduce((a, b) => (b > a ? b : a))));

export const mathFunctions: FunctionTable = {
  int: define([integer], ([value]) => value),
  int64: define([integer], ([value]) => int64(value)),
  float64: define([real], ([value]) => value),
  atoi: define([string], ([digits]) => {
    const value = parsed(digits, /^[+-]?\d+$/, '');
    if (fitsInt64(value)) return value;
    return digits.startsWith('-') ? -(2n ** 63n) : 2n ** 63n - 1n;
  }),
  toDecimal: define([anything], ([octal]) => {
    const value = parsed(stringOf(print(octal)), /^[+-]?[0-7]+$/, '0o');
    return int64(fitsInt64(value) ? value : 0n);
  }),

  add: variadic([], integer, (values) => int64(values.reduce((a, b) => a + b, 0n))),
  add1: define([integer], ([value]) => int64(value + 1n)),
  sub: define([integer, integer], ([a, b]) => int64(a - b)),
  mul: variadic([integer], integer, (values) => int64(values.reduce((a, b) => a * b))),
  div: define([integer, integer], ([a, b]) => int64(a / divisor(b))),
  mod: define([integer, integer], ([a, b]) => int64(a % divisor(b))),
  max: largest,
  biggest: largest,
  min: variadic([integer], integer, (values) => int64(values.reduce((a, b) => (b < a ? b : a)))),

  addf: variadic([], real, (values) => inDecimal([0, ...values], plus)),
  add1f: define([real], ([value]) => inDecimal([value, 1], plus)),
  subf: variadic([real], real, (values) => inDecimal(values, (a, [top, bottom]) => plus(a, [-top, bottom]))),
  mulf: variadic([real], real, (values) => inDecimal(values, ([a, b], [c, d]) => [a * c, b * d])),
  divf: variadic([real], real, (values) => inDecimal(values, quotient)),
  maxf: variadic([real], real, (values) => Math.max(...values)),
  minf: variadic([real], real, (values) => Math.min(...values)),
  floor: define([real], ([value]) => Math.floor(value)),
  ceil: define([real], ([value]) => Math.ceil(value)),
  round: variadic([real, int], float, ([value, places, threshold]) => round(value, places, threshold)),

  until: define([int], ([stop]) => typedList('[]int', steps(0, stop, stop < 0 ? -1 : 1))),
  untilStep: define([int, int, int], ([start, stop, step]) => typedList('[]int', steps(start, stop, step))),
  seq: variadic([], int, sequence),
};
