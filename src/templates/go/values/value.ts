import { CallerScalar } from '../../origin/caller.ts';
import { TemplateFailure } from '../../origin/failure.ts';
import { compareBytes } from './bytes.ts';
import { stringOf, Traced, type Text } from '../../origin/text.ts';

/** A value without a mark of origin. `undefined` is missing, `null` is nil, `bigint` is int and `number` is float64. */
export type Unmarked = undefined | null | boolean | string | GoScalar | GoList | GoMap;
export type GoScalar = bigint | number | TypedInteger | Struct;
export type GoList = readonly GoValue[];
export type GoValue = Unmarked | Traced | CallerScalar<GoScalar>;

/** An integer of a Go type other than `int`. `label` is how one with a name, such as a month, prints. */
export class TypedInteger {
  readonly value: bigint;
  readonly type: string;
  readonly label: string | undefined;

  constructor(value: bigint, type: string, label?: string) {
    this.value = value;
    this.type = type;
    this.label = label;
  }
}

export function int64(value: bigint): TypedInteger {
  return new TypedInteger(BigInt.asIntN(64, value), 'int64');
}

export abstract class Struct {
  abstract readonly type: string;
  abstract toString(): string;
  abstract toJSON(): string;
}

/** A map from strings. Keys keep their origin, since `range` and `keys` hand them out. */
export class GoMap {
  readonly type: string;
  readonly #entries = new Map<string, readonly [Text, GoValue]>();

  constructor(entries: Iterable<readonly [Text, GoValue]> = [], type = 'map[string]interface {}') {
    this.type = type;
    for (const [key, value] of entries) this.set(key, value);
  }

  get size(): number {
    return this.#entries.size;
  }

  has(key: string): boolean {
    return this.#entries.has(key);
  }

  get(key: string): GoValue {
    return this.#entries.get(key)?.[1];
  }

  set(key: Text, value: GoValue): this {
    this.#entries.set(stringOf(key), [key, value ?? null]);
    return this;
  }

  delete(key: string): this {
    this.#entries.delete(key);
    return this;
  }

  entries(): (readonly [Text, GoValue])[] {
    return [...this.#entries.values()];
  }

  sorted(): (readonly [Text, GoValue])[] {
    return this.entries().sort(([a], [b]) => compareBytes(stringOf(a), stringOf(b)));
  }
}

const listTypes = new WeakMap<GoList, string>();

/** Gives a list a Go type other than `[]interface {}`. */
export function typedList(type: string, items: GoList): GoList {
  listTypes.set(items, type);
  return items;
}

export function stringList(items: readonly Text[]): GoList {
  return typedList('[]string', items);
}

/** Go's nil slice: empty, but `null` in JSON. */
export const nilList: GoList = [];

export function isGoList(value: GoValue): value is GoList {
  return Array.isArray(value);
}

/** Copies a list or a map with the same Go type, and with each item and key changed. */
export function mapMembers(value: GoValue, change: (member: GoValue) => GoValue): GoList | GoMap | undefined {
  if (isGoList(value)) return typedList(typeOf(value), value.map(change));
  if (!(value instanceof GoMap)) return undefined;
  const entries = value.entries().map(([key, item]) => [change(key) as Text, change(item)] as const);
  return new GoMap(entries, value.type);
}

/** The value without its mark of origin. The items of a list or map keep theirs. */
export function unwrap(value: GoValue): Unmarked {
  if (value instanceof Traced) return value.text;
  return value instanceof CallerScalar ? value.value : value;
}

export function integerOf(value: GoValue): bigint | undefined {
  const plain = unwrap(value);
  if (plain instanceof TypedInteger) return plain.value;
  return typeof plain === 'bigint' ? plain : undefined;
}

export function typeOf(value: GoValue): string {
  const plain = unwrap(value);
  if (plain == null) return '<nil>';
  if (isGoList(plain)) return listTypes.get(plain) ?? '[]interface {}';
  if (typeof plain === 'object') return plain.type;
  if (typeof plain === 'bigint') return 'int';
  if (typeof plain === 'number') return 'float64';
  return typeof plain === 'boolean' ? 'bool' : 'string';
}

export function describeType(value: GoValue): string {
  if (value === undefined) return 'a missing value';
  if (value === null) return 'null';
  if (isGoList(value)) return 'a list';
  return value instanceof GoMap && value.type.endsWith('{}') ? 'a map' : typeOf(value);
}

export function isTrue(value: GoValue): boolean {
  const plain = unwrap(value);
  if (isGoList(plain)) return plain.length > 0;
  if (plain instanceof GoMap) return plain.size > 0;
  if (plain instanceof TypedInteger) return plain.value !== 0n;
  return typeof plain === 'number' ? plain !== 0 : Boolean(plain);
}

/** Fails because of `value`. If that is missing, the code lets the reader of the file suggest a default. */
export function failOn(value: GoValue, message: string): never {
  const failure = new TemplateFailure(message);
  if (value === undefined) failure.code = 'missing_template_value';
  throw failure;
}
