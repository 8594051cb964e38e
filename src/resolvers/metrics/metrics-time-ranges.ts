import { z } from 'zod';
import { reportOf } from '../../base/differences/register.ts';
import { findTimeDimension } from '../../metrics/plan/fields.ts';
import { grainSchema, optional } from '../../metrics/query-schema.ts';
import { evaluateOnView, smallestGrainOf } from '../../metrics/time/time-range.ts';
import { calendarOf } from '../../metrics/view/view.ts';
import { allowedGrains, chooseGrain } from '../../time/guard.ts';
import { formatInstant } from '../../time/instant.ts';
import { listOf, stringType, timestampType } from '../../base/values/result.ts';
import { openMetricsContext } from '../../catalog/metrics-context.ts';
import { defineResolver, orderedAnswer } from '../../catalog/resolver.ts';

const properties = z.strictObject({
  metrics_view: z.string(),
  expressions: z.array(z.string()),
  time_zone: optional(z.string()),
  time_dimension: optional(z.string()),
  grain: optional(grainSchema),
});

const columns = [
  { name: 'expression', type: stringType },
  { name: 'start', type: timestampType },
  { name: 'end', type: timestampType },
  { name: 'range_grain', type: stringType },
  { name: 'allowed_grains', type: listOf(stringType) },
  { name: 'grain', type: stringType },
];

export const metricsTimeRanges = defineResolver(properties, async (asked, call) => {
  // The project's reader has reported an API that uses this resolver.
  if (call.trail.length === 0) call.observer?.(reportOf('additions', undefined));
  const context = await openMetricsContext(asked.metrics_view, call);
  const dimension = findTimeDimension(context, asked.time_dimension);
  const rows = [];
  for (const expression of asked.expressions) {
    const smallest = smallestGrainOf(context, dimension);
    const settings = { timeZone: asked.time_zone, zoneWins: 'request', smallestGrain: smallest } as const;
    const range = await evaluateOnView(context, expression, dimension, settings);
    const calendar = calendarOf(context.view, range.timeZone);
    const allowed = allowedGrains(range, smallest, context.settings.maxTimeBuckets, calendar);
    const grain = chooseGrain(allowed, asked.grain, range.precision);
    const [start, end] = [formatInstant(range.start), formatInstant(range.end)];
    rows.push([expression, start, end, range.grain ?? null, allowed, grain]);
  }
  return orderedAnswer({ columns, rows });
});
