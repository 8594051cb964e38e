import { reportOf } from '../../base/differences/register.ts';
import type { Place } from '../../base/errors.ts';
import { authored, sql } from '../../sql/tree.ts';
import {
  checkTimeExpression,
  evaluateTimeExpression,
  type EvaluatedRange,
} from '../../time/expression/index.ts';
import { formatInstant, parseExactInstant, type InstantRange } from '../../time/instant.ts';
import type { Value } from '../../base/values/result.ts';
import { baseScope } from '../compile/compile.ts';
import { scan } from '../compile/scan.ts';
import type { TimeRange } from '../compile/scope.ts';
import { runSelect, type BoundsCache, type MetricsContext, type TimeBounds } from '../context.ts';
import { noPolicy } from '../policy.ts';
import type { ViewDimension, ViewTable } from '../view/view.ts';

const uncached: BoundsCache = (_key, _ttl, read) => read();

/**
 * A table's time bounds, or undefined if it has no rows. They are a fact about the table, so no row
 * filter applies, and callers can share them.
 */
export async function boundsOf(
  context: MetricsContext,
  source: ViewTable,
  dimension: ViewDimension,
): Promise<TimeBounds | undefined> {
  const { view, boundsCache = uncached } = context;
  const stored = () =>
    boundsCache(JSON.stringify([view.name, source.name, dimension.name]), view.timestampsTtlMs, () =>
      // Other requests may wait for the same cached read, so one caller's abort must not cancel it.
      readBounds(context.boundsCache ? { ...context, signal: undefined } : context, source, dimension),
    );

  const declared = dimension === view.timeDimension ? source.dataTimeRange : undefined;
  if (declared === undefined) return stored();
  const actual = checkTimeExpression(declared).readsData ? await stored() : undefined;
  const range = evaluateTimeExpression(
    declared,
    expressionContext({ ...context, executionTime: undefined }, actual),
  );
  reportExpression(range, context, view.place);
  const { start, end } = range;
  const [min, max] = [formatInstant(start), formatInstant(end)];
  return { min: start, max: end, watermark: end, declared: true, exact: { min, max, watermark: max } };
}

/** Fills in an open end of a range with the time at which the data begins or ends. */
export async function closeRange(
  context: MetricsContext,
  { dimension, start, end }: TimeRange,
): Promise<InstantRange> {
  if (start !== undefined && end !== undefined) return { start, end };
  const bounds = await boundsOf(context, context.view.base, dimension);
  return {
    start: start ?? bounds?.min ?? end ?? context.now,
    end: end ?? bounds?.max ?? start ?? context.now,
  };
}

/** Gives the anchors of a time expression their values. In a table with no rows, they are all the present. */
export function expressionContext(
  { view, now, executionTime }: MetricsContext,
  bounds: TimeBounds | undefined,
) {
  return {
    now: executionTime ?? now,
    minTime: bounds?.min ?? executionTime ?? now,
    maxTime: executionTime ?? bounds?.max ?? now,
    watermark: executionTime ?? bounds?.watermark ?? now,
    firstDayOfWeek: view.firstDayOfWeek,
    firstMonthOfYear: view.firstMonthOfYear,
    smallestGrain: view.smallestGrain,
    timeZone: undefined,
    zoneWins: 'clause' as const,
  };
}

/** Reports where Rill would evaluate an expression otherwise, and warns of its likely mistakes. */
export function reportExpression(
  { differences, mistakes }: EvaluatedRange,
  { observer }: Pick<MetricsContext, 'observer'>,
  place: Place | undefined,
): void {
  for (const id of differences) observer?.(reportOf(id, place));
  for (const message of mistakes) observer?.({ type: 'warning', message, place });
}

async function readBounds(
  context: MetricsContext,
  source: ViewTable,
  dimension: ViewDimension,
): Promise<TimeBounds | undefined> {
  const { view, connection } = context;
  const { dialect } = connection;
  const latest = sql`max(${dimension.sql})`;
  const watermark = source === view.base ? view.watermark : undefined;
  const select = scan(
    { ...baseScope(view, noPolicy, dialect), source },
    {
      side: { range: undefined },
      items: () => [
        { name: '__times', expression: sql`count(${dimension.sql})` },
        { name: '__min', expression: dialect.asTimestamp(sql`min(${dimension.sql})`) },
        { name: '__max', expression: dialect.asTimestamp(latest) },
        { name: '__watermark', expression: dialect.asTimestamp(watermark ? authored(watermark) : latest) },
      ],
    },
  );
  const [times, first, last, mark] = (await runSelect(context, select)).rows[0] ?? [];
  const [min, max] = [instantOfValue(first), instantOfValue(last)];
  if (!times || min === undefined || max === undefined) return undefined;
  const exact = { min: first ?? null, max: last ?? null, watermark: mark ?? last ?? null };
  return { min, max, watermark: instantOfValue(mark) ?? max, declared: false, exact };
}

export function instantOfValue(value: Value | undefined): number | undefined {
  return typeof value === 'string' ? parseExactInstant(value) : undefined;
}
