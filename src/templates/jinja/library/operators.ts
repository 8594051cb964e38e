import { fail, checkLimit } from '../../origin/failure.ts';
import { isText, joinText } from '../../origin/text.ts';
import { comparisons } from '../values/compare.ts';
import { textOf } from '../values/print.ts';
import { asCount, asNumber, describe, isTuple, sequenceLike, type JinjaValue } from '../values/value.ts';
import { percentFormat } from './format.ts';

type Operator = (a: JinjaValue, b: JinjaValue) => JinjaValue;

const largestBits = 4096;

function arithmetic(
  floats: (a: number, b: number) => number,
  integers?: (a: bigint, b: bigint) => bigint | undefined,
): Operator {
  return (left, right) => {
    const [a, b] = [asNumber(left), asNumber(right)];
    const exact = typeof a === 'bigint' && typeof b === 'bigint' ? integers?.(a, b) : undefined;
    if (exact !== undefined && BigInt.asIntN(largestBits, exact) !== exact) fail('the number is too large');
    return exact ?? floats(Number(a), Number(b));
  };
}

function dividing(operator: Operator): Operator {
  return (a, b) => (Number(asNumber(b)) === 0 ? fail('division by zero') : operator(a, b));
}

// Python's remainder has the sign of the divisor.
const remainder = (a: bigint, b: bigint): bigint => ((a % b) + b) % b;
const sum = arithmetic(
  (a, b) => a + b,
  (a, b) => a + b,
);
const product = arithmetic(
  (a, b) => a * b,
  (a, b) => a * b,
);
export const modulo = dividing(
  arithmetic((a, b) => (a % b) + (a % b !== 0 && a < 0 !== b < 0 ? b : 0), remainder),
);

export function addValues(a: JinjaValue, b: JinjaValue): JinjaValue {
  if (isText(a) && isText(b)) return joinText([a, b]);
  if (isText(a) || isText(b)) return fail(`cannot add ${describe(a)} and ${describe(b)}; join them with ~`);
  if (!Array.isArray(a) || !Array.isArray(b)) return sum(a, b);
  checkLimit('items', a.length + b.length);
  return sequenceLike(a, a.concat(b));
}

function multiply(a: JinjaValue, b: JinjaValue): JinjaValue {
  if (!isText(a) && !Array.isArray(a)) return isText(b) || Array.isArray(b) ? multiply(b, a) : product(a, b);
  const length = Math.max(0, asCount(b));
  checkLimit('items', length * (Array.isArray(a) ? a.length || 1 : 1));
  return isText(a)
    ? joinText(Array.from({ length }, () => a))
    : sequenceLike(a, Array.from({ length }, () => a).flat());
}

export const binaryOperators: ReadonlyMap<string, Operator> = new Map(
  Object.entries<Operator>({
    ...comparisons,
    '~': (a, b) => joinText([textOf(a), textOf(b)]),
    '+': addValues,
    '-': arithmetic(
      (a, b) => a - b,
      (a, b) => a - b,
    ),
    '*': multiply,
    '/': dividing(arithmetic((a, b) => a / b)),
    '//': dividing(
      arithmetic(
        (a, b) => Math.floor(a / b),
        (a, b) => (a - remainder(a, b)) / b,
      ),
    ),
    '%': (a, b) => (isText(a) ? percentFormat(a, Array.isArray(b) && isTuple(b) ? b : [b]) : modulo(a, b)),
    '**': arithmetic(
      (a, b) => a ** b,
      (a, b) => (b < 0n ? undefined : b > largestBits ? fail('the number is too large') : a ** b),
    ),
  }),
);
