import type { Observer } from '../base/events.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { Claims } from '../security/claims.ts';

/** What a caller asks of the runtime: a resolver with its properties, and who is asking. */
export interface Request extends ResolverCall {
  /** What templates see as `.args`. A `number` is a float64 and a `bigint` an int. */
  readonly args?: Readonly<Record<string, unknown>> | undefined;
  /** The arguments that came as text, as in a query string. Each is checked as the type it spells. */
  readonly spelledArgs?: readonly string[] | undefined;
  readonly claims?: Claims | undefined;
  /** What templates see as `.export`. */
  readonly export?: boolean | undefined;
  /** Whenever a rollup serves a query, also ask the base table, and report both in a `cross_check` event. */
  readonly crossCheck?: boolean | undefined;
  /** Also look for the differences from Rill that only the data shows, which may take further queries. */
  readonly probesDifferences?: boolean | undefined;
  /**
   * Answers as Rill's resolvers do. `resource_status` then lists a view's own explore and a canvas's inline
   * components, and `api` ignores `skip_nested_security`, which Rill applies only over HTTP.
   */
  readonly isInRillFormat?: boolean | undefined;
  readonly signal?: AbortSignal | undefined;
  readonly observer?: Observer | undefined;
}
