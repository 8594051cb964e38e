import type { DialectRules } from '../dialect.ts';
import type { OrderTerm } from '../parse/tree.ts';
import { nullValue } from '../values/constants.ts';
import type { Typed } from '../values/typed.ts';

export interface AggregateCall {
  readonly name: string;
  readonly args: readonly Typed[];
  readonly dialect: DialectRules;
  readonly distinct: boolean;
  /** What follows MySQL's word SEPARATOR. */
  readonly separator: Typed | undefined;
  readonly order: readonly (OrderTerm & { readonly value: Typed })[];
  /** Calls a DuckDB function with this call's DISTINCT, FILTER and OVER. */
  readonly apply: (callee: string, list: string) => string;
  /** Calls a DuckDB function as `apply` does, but without DISTINCT. */
  readonly applyToAll: (callee: string, list: string) => string;
}

export interface AggregateRule {
  readonly arity: readonly [least: number, most: number];
  readonly ordered?: boolean;
  translate(call: AggregateCall): Typed;
}

export const unary = (translate: (value: Typed, call: AggregateCall) => Typed): AggregateRule => ({
  arity: [1, 1],
  translate: (call) => translate(call.args[0] ?? nullValue, call),
});
export const bigint = (sql: string): Typed => ({
  kind: 'integer',
  wide: true,
  sql: `CAST(${sql} AS BIGINT)`,
});
