import { isFromCaller } from '../../origin/caller.ts';
import { fail } from '../../origin/failure.ts';
import { toBytes } from '../values/bytes.ts';
import { equal, less } from '../values/compare.ts';
import { hex, print, printAll } from '../values/print.ts';
import { printf } from '../values/printf.ts';
import { replacePattern, joinText, stringOf, type Text } from '../../origin/text.ts';
import { taint } from '../values/taint.ts';
import {
  describeType,
  GoMap,
  failOn,
  TypedInteger,
  integerOf,
  isGoList,
  isTrue,
  unwrap,
  type GoValue,
} from '../values/value.ts';
import {
  anything,
  define,
  held,
  string,
  traced,
  variadic,
  wrongType,
  type FunctionTable,
} from './signature.ts';

function lengthOf(value: GoValue): GoValue {
  const plain = unwrap(value);
  if (plain instanceof GoMap) return BigInt(plain.size);
  if (isGoList(plain)) return BigInt(plain.length);
  return typeof plain === 'string'
    ? BigInt(toBytes(plain).length)
    : fail(`${describeType(plain)} has no length`);
}

function itemAt(container: GoValue, index: GoValue): GoValue {
  const plain = unwrap(container);
  if (plain instanceof GoMap) {
    const key = unwrap(index);
    if (typeof key !== 'string') wrongType('a string key', index);
    return plain.get(key) ?? (plain.type === 'map[string]string' ? '' : null);
  }
  const items = typeof plain === 'string' ? toBytes(plain) : plain;
  if (typeof items !== 'string' && !isGoList(items)) failOn(plain, `cannot index ${describeType(plain)}`);
  const at = Number(integerOf(index) ?? wrongType('an integer position', index));
  if (at < 0 || at >= items.length) fail(`position ${at} is out of range`);
  if (isGoList(items)) return items[at];
  const byte = new TypedInteger(BigInt(items.charCodeAt(at)), 'uint8');
  return isFromCaller(container) ? taint(byte) : byte;
}

function atMost(left: GoValue, right: GoValue): boolean {
  return less(left, right) || equal(left, right);
}

function escaperInput(values: readonly GoValue[]): Text {
  return printAll(values.map((value) => value ?? '<no value>'));
}

const entities = new Map(
  Object.entries({ '<': '&lt;', '>': '&gt;', '&': '&amp;', '"': '&#34;', "'": '&#39;', '\0': '\ufffd' }),
);

function escapeForScript(character: string): string {
  return '\\\'"'.includes(character)
    ? `\\${character}`
    : `\\u${hex(character.codePointAt(0) ?? 0, 4).toUpperCase()}`;
}

export function percentEncode(text: string, unsafe: RegExp): string {
  return toBytes(text).replace(unsafe, (byte) => `%${hex(byte.charCodeAt(0), 2).toUpperCase()}`);
}

/** Go's own functions. `and` and `or` are part of the evaluator, and `slice` is Sprig's. */
export const builtins: FunctionTable = {
  not: define([held], ([value]) => !isTrue(value)),
  eq: variadic([held, held], held, ([value, ...others]) => others.some((other) => equal(value, other))),
  ne: define([held, held], ([a, b]) => !equal(a, b)),
  lt: define([held, held], ([a, b]) => less(a, b)),
  le: define([held, held], ([a, b]) => atMost(a, b)),
  gt: define([held, held], ([a, b]) => !atMost(a, b)),
  ge: define([held, held], ([a, b]) => !less(a, b)),

  len: define([held], ([value]) => (isFromCaller(value) ? taint(lengthOf(value)) : lengthOf(value))),
  index: variadic([held], held, ([container, ...path]) =>
    path.reduce(itemAt, container ?? failOn(undefined, 'cannot index a missing value')),
  ),
  call: variadic([held], held, ([callee]) => wrongType('a function', callee)),

  print: variadic([], traced, printAll),
  println: variadic([], traced, (values) => joinText([joinText(values.map(print), ' '), '\n'])),
  printf: variadic([string], traced, ([format, ...values]) => printf(format, values)),

  html: variadic([], anything, (values) =>
    replacePattern(escaperInput(values), /[<>&"'\0]/g, (found) => entities.get(found) ?? found),
  ),
  js: variadic([], traced, (values) =>
    replacePattern(
      escaperInput(values),
      /[\\'"<>&=]|[^\p{L}\p{M}\p{N}\p{P}\p{S}\p{Cs} \x7f]/gu,
      escapeForScript,
    ),
  ),
  urlquery: variadic([], anything, (values) =>
    percentEncode(stringOf(escaperInput(values)), /[^\w.~ -]/g).replaceAll(' ', '+'),
  ),
};
