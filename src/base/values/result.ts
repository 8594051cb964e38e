import type { Decimal } from './decimal.ts';

/** A column's type, in the same words on every engine. Every type holds NULL. */
export type LogicalType =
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
