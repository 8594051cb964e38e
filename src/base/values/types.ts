/** A column's type, in the same words on every engine. Every type holds NULL. */
export type LogicalType = TypeShape & {
  /** @internal Set where Rill cannot read the engine's own type, such as DuckDB's `BIT`, widens it to a double, or follows its zone. */
  readonly inRill?: 'unreadable' | 'widened' | 'zoned';
};

type TypeShape =
  | { readonly kind: 'integer'; readonly bits: 8 | 16 | 32 | 64 | 128 | 256; readonly signed: boolean }
  | { readonly kind: 'float'; readonly bits: 32 | 64 }
  | { readonly kind: 'decimal'; readonly precision: number; readonly scale: number }
  | { readonly kind: 'list'; readonly element: LogicalType }
  | { readonly kind: 'struct'; readonly fields: readonly Column[] }
  | { readonly kind: 'map'; readonly key: LogicalType; readonly value: LogicalType }
  | { readonly kind: PlainKind };

/** `json` is any value, typed only by what it is; `unknown` is the type of a bare NULL. */
export type PlainKind =
  'boolean' | 'string' | 'date' | 'time' | 'timestamp' | 'interval' | 'uuid' | 'bytes' | 'json' | 'unknown';

export interface Column {
  readonly name: string;
  readonly type: LogicalType;
}

export const booleanType: LogicalType = { kind: 'boolean' };
export const integerType: LogicalType = { kind: 'integer', bits: 64, signed: true };
export const floatType: LogicalType = { kind: 'float', bits: 64 };
export const stringType: LogicalType = { kind: 'string' };
export const dateType: LogicalType = { kind: 'date' };
export const timestampType: LogicalType = { kind: 'timestamp' };
export const jsonType: LogicalType = { kind: 'json' };

export function listOf(element: LogicalType): LogicalType {
  return { kind: 'list', element };
}

/** A tuple with no names is a list. If its members differ in type, each is typed only by what it is. */
export function tupleType(members: readonly LogicalType[]): LogicalType {
  const kinds = new Set(members.map((member) => JSON.stringify(member)));
  return listOf(kinds.size === 1 && members[0] ? members[0] : jsonType);
}

export function isTimeType(type: LogicalType): boolean {
  return type.kind === 'timestamp' || type.kind === 'date';
}

export function isNumberType(type: LogicalType): boolean {
  return type.kind === 'integer' || type.kind === 'float' || type.kind === 'decimal';
}
