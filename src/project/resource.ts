import type { Place, SourceText } from '../base/errors.ts';

export interface ResourceBase {
  readonly name: string;
  /** The name without its namespace, which the first release knew it by, if it may still be used. */
  readonly plainName?: string | undefined;
  readonly place: Place;
  /**
   * The tables it may read, as written: from `ref`, `refs:` and its SQL. A name that is neither a
   * model nor a fixture is left to the engine.
   */
  readonly reads: readonly string[];
}

/** A resolver and what to ask it: an API's body, or a model's `partitions` or `state`. */
export interface ResolverCall {
  readonly resolver: string;
  readonly properties: Readonly<Record<string, unknown>>;
  /** The top-level string properties again, with their places. A union has its members', as `0.sql`. */
  readonly texts?: Readonly<Record<string, SourceText>> | undefined;
  readonly place?: Place | undefined;
}

/**
 * One rule of a `security` block. `access`, `row_filter`, `include` and `exclude` are all parsed
 * into these. A rule applies when it has no condition or its condition is true.
 */
export type SecurityRule = { readonly place: Place; readonly condition: SourceText | undefined } & (
  | { readonly type: 'access'; readonly allow: boolean }
  | {
      readonly type: 'field_access';
      readonly allow: boolean;
      readonly fields: readonly string[] | 'all';
      /** The names just as they are written, if they are a list. */
      readonly listed?: readonly { readonly name: string; readonly place: Place }[] | undefined;
    }
  | { readonly type: 'row_filter'; readonly sql: SourceText }
);

export type FieldRule = Extract<SecurityRule, { type: 'field_access' }>;

/** Chooses among the dimensions or the measures of a metrics view. */
export type FieldSelector =
  | { readonly kind: 'all' }
  | { readonly kind: 'names'; readonly names: readonly string[] }
  | { readonly kind: 'regex'; readonly pattern: string }
  | { readonly kind: 'expr'; readonly expression: string }
  | { readonly kind: 'exclude'; readonly selector: FieldSelector };
