// The one type of result. This file also gives out what a result is made of, so that a reader of rows needs one import.
import type { Column } from './types.ts';
import type { Row } from './value.ts';

export * from './decimal.ts';
export * from './json.ts';
export * from './types.ts';
export * from './value.ts';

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
  | {
      readonly kind: 'keys';
      readonly keys: readonly SortKey[];
      /** @internal Set where a test leaves a key's column out. It numbers the rows, and those that tie share a number. */
      readonly ranks?: readonly number[];
    }
  | { readonly kind: 'total' };

/** A resolver's result, with the order that its rows are promised to have. */
export interface Answer extends Result {
  readonly order: RowOrder;
}
