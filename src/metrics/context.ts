import type { OlapConnection } from '../connectors/connection.ts';
import type { Observer } from '../base/events.ts';
import type { QuerySettings } from '../project/query-settings.ts';
import type { Value, Result, RowStream } from '../base/values/result.ts';
import type { View } from './view/view.ts';
import { printSelect } from '../sql/print.ts';
import type { Select } from '../sql/tree.ts';
import type { Policy } from './policy.ts';

/** Everything that the metrics layer needs for one request, so that it does not depend on the catalog. */
export interface MetricsContext {
  readonly view: View;
  readonly policy: Policy;
  readonly connection: OlapConnection;
  readonly settings: QuerySettings;
  readonly now: number;
  /** If set, this replaces now, the latest time and the watermark in time ranges. */
  readonly executionTime?: number | undefined;
  /** Without it, time bounds are read from the engine each time they are needed. */
  readonly boundsCache?: BoundsCache | undefined;
  readonly probesDifferences?: boolean | undefined;
  readonly crossCheck?: boolean | undefined;
  readonly observer?: Observer | undefined;
  readonly signal?: AbortSignal | undefined;
}

/** The earliest and latest times in a table, and its watermark, in milliseconds since the epoch. */
export interface TimeBounds {
  readonly min: number;
  readonly max: number;
  readonly watermark: number;
  /** If true, the bounds come from `data_time_range`, and `max` is the end of the data, not a row's time. */
  readonly declared: boolean;
  /** The same bounds as timestamps, which can be finer than milliseconds. */
  readonly exact: { readonly min: Value; readonly max: Value; readonly watermark: Value };
}

export type BoundsCache = (
  key: string,
  ttlMs: number,
  read: () => Promise<TimeBounds | undefined>,
) => Promise<TimeBounds | undefined>;

export function runSelect(context: MetricsContext, select: Select, maxRows?: number): Promise<Result> {
  const { connection, observer, signal } = context;
  return connection.query(printSelect(select, connection.dialect), { observer, signal, maxRows });
}

export function streamSelect(context: MetricsContext, select: Select): Promise<RowStream> {
  const { connection, observer, signal } = context;
  return connection.stream(printSelect(select, connection.dialect), { observer, signal });
}
