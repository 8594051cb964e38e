import { fail } from '../../../origin/failure.ts';
import { identical } from '../../values/compare.ts';
import {
  GoMap,
  TypedInteger,
  isGoList,
  isTrue,
  Struct,
  typeOf,
  unwrap,
  type GoValue,
} from '../../values/value.ts';
import { bool, define, held, key, string, traced, variadic, type FunctionTable } from '../signature.ts';

function kindOf(value: GoValue): string {
  const plain = unwrap(value);
  if (plain == null) return 'invalid';
  if (isGoList(plain)) return 'slice';
  if (plain instanceof GoMap) return 'map';
  if (plain instanceof Struct) return plain.type.startsWith('*') ? 'ptr' : 'struct';
  if (plain instanceof TypedInteger && plain.label !== undefined)
    return plain.type === 'time.Duration' ? 'int64' : 'int';
  return typeOf(plain);
}

export const defaultFunctions: FunctionTable = {
  default: variadic([held], held, ([fallback, given]) => (isTrue(given) ? given : fallback)),
  empty: define([held], ([value]) => !isTrue(value)),
  coalesce: variadic([], held, (values) => values.find(isTrue)),
  all: variadic([], held, (values) => values.every(isTrue)),
  any: variadic([], held, (values) => values.some(isTrue)),
  ternary: define([held, held, bool], ([yes, no, condition]) => (condition ? yes : no)),
  fail: define([string], ([message]) => fail(message)),

  kindOf: define([held], ([value]) => kindOf(value)),
  kindIs: define([key, held], ([kind, value]) => kindOf(value) === kind),
  typeOf: define([held], ([value]) => typeOf(value)),
  typeIs: define([key, held], ([type, value]) => typeOf(value) === type),
  typeIsLike: define([key, held], ([type, value]) => [type, `*${type}`].includes(typeOf(value))),
  deepEqual: define([traced, traced], ([a, b]) => identical(a, b)),
};
