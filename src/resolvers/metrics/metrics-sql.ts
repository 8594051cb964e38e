import { z } from 'zod';
import type { MetricsContext } from '../../metrics/context.ts';
import { compileMetricsSql, prefixed } from '../../metrics/metrics-sql/index.ts';
import { filterSchema, optional, timeRangeSchema } from '../../metrics/query-schema.ts';
import type { Filter } from '../../metrics/query.ts';
import { openQuery } from '../../metrics/run/run-query.ts';
import { metricsSqlSyntax } from '../../sql/syntax.ts';
import { renderSql } from '../../templates/go/index.ts';
import type { PendingRows } from '../../base/async/batches.ts';
import { openMetricsContext, metricsSqlScope } from '../../catalog/metrics-context.ts';
import {
  type ResolverContext,
  defineLooseResolver,
  templateContextOf,
  placedText,
} from '../../catalog/resolver.ts';
import { reportPriority } from '../api/priority.ts';

export const metricsSqlProperties = z.strictObject({
  sql: z.string().min(1),
  time_zone: optional(z.string()),
  additional_where: optional(filterSchema),
  additional_where_by_metrics_view: optional(z.record(z.string(), optional(filterSchema))),
  additional_time_range: optional(timeRangeSchema),
});

export const metricsSql = defineLooseResolver(metricsSqlProperties, (properties, call) => {
  // An API reports the priority for its own calls.
  if (call.trail.length === 0) reportPriority('metrics_sql', call.args ?? {}, call.observer);
  const sql = renderSql(placedText(call, 'sql', properties.sql), templateContextOf(call), metricsSqlSyntax);
  return openMetricsSql({ ...properties, sql }, call);
});

/** Runs Metrics SQL that is already rendered, or that must not be treated as a template. */
export async function openMetricsSql(
  properties: Partial<z.output<typeof metricsSqlProperties>> & { sql: string },
  call: ResolverContext,
): Promise<PendingRows> {
  const { sql, time_zone: timeZone, additional_where: extra, additional_time_range: timeRange } = properties;
  const contexts = new Map<string, Promise<MetricsContext>>();
  const contextOf = (view: string) => {
    const context = contexts.get(view.toLowerCase()) ?? openMetricsContext(view, call);
    contexts.set(view.toLowerCase(), context);
    return context;
  };

  const query = await compileMetricsSql(sql, metricsSqlScope(contextOf, call));
  const ofView = new Map(Object.entries(properties.additional_where_by_metrics_view ?? {})).get(query.view);
  const operands = [query.where, extra, ofView].filter((each) => each !== undefined);
  const where: Filter | undefined =
    operands.length > 1 ? { kind: 'condition', op: 'and', operands } : operands[0];
  const context = await contextOf(query.view);
  return openQuery({ ...query, where, timeRange, timeZone }, context).catch((error: unknown) => {
    throw prefixed(error);
  });
}
