import type { SecurityRule } from '../project/resource.ts';

/** Who is asking. With none of these, the caller is anonymous and policies apply. */
export interface Claims {
  /** What templates see as `.user`. */
  readonly attributes?: Readonly<Record<string, unknown>> | undefined;
  /** Rules from whoever issued the claims. They join the resource's own, and are trusted. */
  readonly rules?: readonly ExtraRule[] | undefined;
  readonly skipChecks?: boolean | undefined;
}

/** A security rule that comes with the caller's claims, and not from the project's files. */
export type ExtraRule =
  | SecurityRule
  /** A Metrics SQL filter, such as `country IN (SELECT country FROM sales HAVING orders > 2)`. */
  | { readonly type: 'metrics_filter'; readonly sql: string }
  | TransitiveGrant;

/** Grants access only to what a resource needs, such as a canvas's metrics views or a report's rows. */
export interface TransitiveGrant {
  readonly type: 'transitive_access';
  readonly kind: string;
  readonly name: string;
}

/** What one grant opens of a resource. With neither member, it opens all of it. */
export interface Opening {
  /** The fields that an explore shows. Those of several explores add up. */
  readonly shown?: readonly string[] | undefined;
  /** The query of an alert or a report. Only its fields show, whatever other grants open. */
  readonly query?: { readonly fields: readonly string[]; readonly where: unknown } | undefined;
}
