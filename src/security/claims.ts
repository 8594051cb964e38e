import type { SecurityRule } from '../project/resource.ts';

/** Who is asking. With none of these, the caller is anonymous and policies apply. */
export interface Claims {
  /** What templates see as `.user`. */
  readonly attributes?: Readonly<Record<string, unknown>> | undefined;
  /** Rules from whoever issued the claims. They join the resource's own, and are trusted. */
  readonly rules?: readonly ExtraRule[] | undefined;
  readonly skipChecks?: boolean | undefined;
}

export type ExtraRule =
  | SecurityRule
  /** A Metrics SQL filter, such as `country IN (SELECT country FROM sales HAVING orders > 2)`. */
  | { readonly type: 'metrics_filter'; readonly sql: string }
  | TransitiveGrant;

/** Grants access only to what a resource needs: a canvas's metrics views, or the fields of an explore. */
export interface TransitiveGrant {
  readonly type: 'transitive_access';
  readonly kind: string;
  readonly name: string;
}
