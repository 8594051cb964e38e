import { isText } from '../../origin/text.ts';
import { comparisons, equals } from '../values/compare.ts';
import { plainText } from '../values/print.ts';
import { JinjaDict, isNumber, signature, type Callable, type JinjaValue } from '../values/value.ts';
import { modulo } from './operators.ts';

const isCollection = (value: JinjaValue): boolean =>
  typeof value === 'object' ? value !== null : isText(value);

const predicates: Readonly<Record<string, (value: JinjaValue, other: JinjaValue) => boolean>> = {
  ...comparisons,
  eq: comparisons['=='],
  equalto: comparisons['=='],
  ne: comparisons['!='],
  lt: comparisons['<'],
  lessthan: comparisons['<'],
  le: comparisons['<='],
  gt: comparisons['>'],
  greaterthan: comparisons['>'],
  ge: comparisons['>='],
  sameas: (value, other) => value === other,
  defined: (value) => value !== undefined,
  undefined: (value) => value === undefined,
  none: (value) => value === null,
  true: (value) => value === true,
  false: (value) => value === false,
  boolean: (value) => typeof value === 'boolean',
  integer: (value) => typeof value === 'bigint',
  float: (value) => typeof value === 'number',
  number: (value) => isNumber(value) || typeof value === 'boolean',
  string: isText,
  mapping: (value) => value instanceof JinjaDict,
  sequence: isCollection,
  iterable: isCollection,
  callable: (value) => typeof value === 'function',
  lower: (value) => /^\P{Lu}*$/u.test(plainText(value)) && /\p{Ll}/u.test(plainText(value)),
  upper: (value) => /^\P{Ll}*$/u.test(plainText(value)) && /\p{Lu}/u.test(plainText(value)),
  even: (value) => equals(modulo(value, 2n), 0n),
  odd: (value) => equals(modulo(value, 2n), 1n),
  divisibleby: (value, other) => equals(modulo(value, other), 0n),
};

export const tests: ReadonlyMap<string, Callable> = new Map(
  Object.entries(predicates).map(([name, predicate]) => [name, signature('value other', predicate)]),
);
