import type { OlapConnection } from '../connectors/connection.ts';
import type { Observer } from '../base/events.ts';
import type { Settings } from '../project/query-settings.ts';
import type { Value } from '../base/values/result.ts';
import type { Policy } from './policy.ts';
import type { View } from './view/view.ts';

/** All that the metrics layer is given for one request. It knows no catalog. */
export interface MetricsContext {
  readonly view: View;
  readonly policy: Policy;
  readonly connection: OlapConnection;
  readonly settings: Settings;
  readonly now: number;
  /** Replaces now, the latest time and the watermark in time ranges. */
  readonly executionTime?: number | undefined;
  /** Without it, time bounds are read from the engine each time they are needed. */
  readonly boundsCache?: BoundsCache | undefined;
  readonly crossCheck?: boolean | undefined;
  readonly observer?: Observer | undefined;
  /** Says where Rill would answer otherwise. Unset for a test's own question, which Rill is never asked. */
  readonly warnOfQuestion?: ((message: string) => void) | undefined;
  readonly signal?: AbortSignal | undefined;
}

export interface TimeBounds {
  readonly min: number;
  readonly max: number;
  readonly watermark: number;
  /** They come from `data_time_range`, so `max` is where the data ends, not the time of a row. */
  readonly declared: boolean;
  /** As timestamps, which can be finer than the milliseconds above. */
  readonly exact: { readonly min: Value; readonly max: Value; readonly watermark: Value };
}

export type BoundsCache = (
  key: string,
  ttlMs: number,
  read: () => Promise<TimeBounds | undefined>,
) => Promise<TimeBounds | undefined>;
