/** A decimal number with every digit kept. Its text is canonical, so equal numbers have equal text. */
export class Decimal {
  readonly text: string;

  /** @param text plain digits with an optional sign and point, such as `-10.50` */
  constructor(text: string) {
    const match = /^([+-]?)(?=\.?\d)0*(\d*)(?:\.(\d*?)0*)?$/.exec(text);
    if (!match) throw new RangeError(`not a decimal number: ${text}`);
    const digits = (match[2] || '0') + (match[3] ? `.${match[3]}` : '');
    this.text = match[1] === '-' && digits !== '0' ? `-${digits}` : digits;
  }

  toString(): string {
    return this.text;
  }

  toJSON(): string {
    return this.text;
  }
}

/** A column's type, in the same words on every engine. Every type holds NULL. */
export type LogicalType = TypeShape & {
  /** @internal Set where Rill cannot read the engine's own type, such as DuckDB's `BIT`, or widens it to a double. */
  readonly inRill?: 'unreadable' | 'widened';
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

/**
 * An exact value.
 *
 * - integer: a `number` while that is safe, else a `bigint`
 * - float: a `number`; NaN and infinity are null
 * - decimal: a `Decimal`
 * - timestamp: RFC 3339 in UTC, with a fraction only where it has one and no trailing zeros
 * - date: `YYYY-MM-DD`; time: `hh:mm:ss[.fraction]`; interval: milliseconds, with 30-day months
 * - bytes: base64; uuid and enums: strings
 * - list: an array; struct and map: an object; json: the parsed value
 */
export type Value =
  null | boolean | number | bigint | string | Decimal | readonly Value[] | { readonly [key: string]: Value };

/** Values in the order of the result's columns. */
export type Row = readonly Value[];

export interface Result {
  readonly columns: readonly Column[];
  readonly rows: readonly Row[];
}

/** Rows that arrive in batches, so that memory does not grow with their number. */
export interface RowStream {
  readonly columns: readonly Column[];
  readonly batches: AsyncIterable<readonly Row[]>;
}

export interface SortKey {
  readonly name: string;
  readonly desc: boolean;
}

/**
 * The order that a query promises. `keys`: these columns come in order, and ties are free.
 * `total`: it sorts by something that is not among its columns, so every row's position counts.
 */
export type RowOrder =
  | { readonly kind: 'none' }
  | { readonly kind: 'keys'; readonly keys: readonly SortKey[] }
  | { readonly kind: 'total' };

/** A resolver's result, with the order that its rows are promised to have. */
export interface Answer extends Result {
  readonly order: RowOrder;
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

export function isList(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

export function isRecord(value: unknown): value is Readonly<Record<string, unknown>> {
  return typeof value === 'object' && value !== null && !Array.isArray(value) && !(value instanceof Decimal);
}

/** A whole number as a `Value`: a `number` while that is safe. */
export function integerValue(integer: bigint): number | bigint {
  const small = Number(integer);
  return Number.isSafeInteger(small) ? small : integer;
}

/** JSON in which large integers and decimals keep every digit. */
export function toJson(value: Value): string {
  if (typeof value === 'bigint' || value instanceof Decimal) return value.toString();
  if (value === null || typeof value !== 'object') return JSON.stringify(value);
  if (isList(value)) return `[${value.map(toJson).join(',')}]`;
  const members = Object.entries(value).map(([key, member]) => `${JSON.stringify(key)}:${toJson(member)}`);
  return `{${members.join(',')}}`;
}

/** A value as it stands in a cell: text as it is, anything else as JSON. */
export function toText(value: Value): string {
  return typeof value === 'string' ? value : toJson(value);
}

/** Writes a row as a JSON object, with its keys in the columns' order and every digit kept. */
export function jsonRowWriter(columns: readonly Column[]): (row: Row) => string {
  const keys = columns.map(({ name }) => `${JSON.stringify(name)}:`);
  return (row) => `{${keys.map((key, at) => key + toJson(row[at] ?? null)).join(',')}}`;
}
