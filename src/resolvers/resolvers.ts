import { SluiceError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { inSpan } from '../base/tracing.ts';
import { inBatches } from '../base/async/batches.ts';
import type { Answer, RowStream } from '../base/values/result.ts';
import { access } from './access.ts';
import { alert } from './alert.ts';
import { api } from './api/api.ts';
import { builtinMetrics, builtinMetricsSql, builtinSql } from './builtin.ts';
import { dbview } from './dbview.ts';
import { glob } from './glob.ts';
import { legacyMetrics } from './metrics/legacy-metrics.ts';
import { metricsAnnotations } from './metrics/metrics-annotations.ts';
import { metricsCacheKey } from './metrics/metrics-cache-key.ts';
import { metricsSql } from './metrics/metrics-sql.ts';
import { metricsSummary } from './metrics/metrics-summary.ts';
import { metricsTimeRange } from './metrics/metrics-time-range.ts';
import { metricsTimeRanges } from './metrics/metrics-time-ranges.ts';
import { metrics } from './metrics/metrics.ts';
import type { ResolverContext, Resolver } from '../catalog/resolver.ts';
import { resourceStatus } from './resource-status.ts';
import { sql } from './sql.ts';
import { text } from './text.ts';
import { union } from './union.ts';

const resolvers: ReadonlyMap<string, Resolver> = new Map(
  Object.entries({
    access,
    alert,
    api,
    builtin_metrics: builtinMetrics,
    builtin_metrics_sql: builtinMetricsSql,
    builtin_sql: builtinSql,
    dbview,
    glob,
    legacy_metrics: legacyMetrics,
    metrics,
    metrics_annotations: metricsAnnotations,
    metrics_cache_key: metricsCacheKey,
    metrics_sql: metricsSql,
    metrics_summary: metricsSummary,
    metrics_time_range: metricsTimeRange,
    metrics_time_ranges: metricsTimeRanges,
    resource_status: resourceStatus,
    sql,
    text,
    union,
  }),
);

export const resolverNames: readonly string[] = [...resolvers.keys()];

type PendingRequest = Omit<ResolverContext, 'open'>;

export function resolveRequest(call: PendingRequest): Promise<Answer> {
  return inSpan('sluice.resolve', { 'sluice.resolver': call.resolver }, async () => {
    const given = await dispatch(call);
    return 'answer' in given ? given.answer() : given;
  });
}

/** Like `resolveRequest`, with the rows still on their way. An answer that Sluice puts together is gathered first. */
export function streamRequest(call: PendingRequest): Promise<RowStream> {
  return inSpan('sluice.resolve', { 'sluice.resolver': call.resolver }, async () => {
    const given = await dispatch(call);
    return 'answer' in given ? given.stream() : inBatches(given);
  });
}

function dispatch(call: PendingRequest): ReturnType<Resolver> {
  const resolver = resolvers.get(call.resolver);
  if (!resolver) {
    const hint = didYouMean(call.resolver, resolverNames);
    throw new SluiceError('not_found', `unknown resolver "${call.resolver}"${hint}`, { place: call.place });
  }
  return resolver({
    ...call,
    open(inner) {
      const question = { ...call, texts: undefined, ...inner };
      return { answer: () => resolveRequest(question), stream: () => streamRequest(question) };
    },
  });
}
