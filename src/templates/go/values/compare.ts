import { compareBytes } from './bytes.ts';
import { print } from './print.ts';
import { stringOf } from '../../origin/text.ts';
import {
  describeType,
  GoMap,
  failOn,
  integerOf,
  isGoList,
  Struct,
  typeOf,
  unwrap,
  type Unmarked,
  type GoValue,
} from './value.ts';

/** Integers of every type compare with each other. */
function comparable(value: GoValue): Unmarked {
  return integerOf(value) ?? unwrap(value);
}

function mismatch(left: GoValue, right: GoValue): never {
  const [a, b] = [typeof comparable(left), typeof comparable(right)];
  const hint =
    [a, b].sort().join() === 'bigint,number'
      ? '; a JSON number is a float64, so write 5.0 for 5 or convert it with int'
      : '';
  return failOn(right, `cannot compare ${describeType(left)} with ${describeType(right)}${hint}`);
}

export function equal(left: GoValue, right: GoValue): boolean {
  const [a, b] = [comparable(left), comparable(right)];
  if (a == null || b == null) return a == null && b == null;
  if (a instanceof Struct && b instanceof Struct) return identical(a, b);
  return typeof a === typeof b && typeof a !== 'object' ? a === b : mismatch(left, right);
}

export function less(left: GoValue, right: GoValue): boolean {
  const [a, b] = [comparable(left), comparable(right)];
  if (typeof a === 'string' && typeof b === 'string') return compareBytes(a, b) < 0;
  if (typeof a === 'bigint' && typeof b === 'bigint') return a < b;
  return typeof a === 'number' && typeof b === 'number' ? a < b : mismatch(left, right);
}

/** Text that two values share exactly when they have the same type and content, at every depth. */
export function fingerprint(value: GoValue): string {
  const plain = comparable(value);
  let content: string;
  if (isGoList(plain)) content = plain.map(fingerprint).join();
  else if (plain instanceof GoMap) {
    content = plain
      .sorted()
      .map(([key, item]) => JSON.stringify(stringOf(key)) + fingerprint(item))
      .join();
  } else content = JSON.stringify(stringOf(print(plain)));
  return `${typeOf(value)}(${content})`;
}

export function identical(left: GoValue, right: GoValue): boolean {
  return fingerprint(left) === fingerprint(right);
}
