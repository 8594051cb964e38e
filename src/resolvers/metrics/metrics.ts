import { reportingTo } from '../../metrics/differences/report.ts';
import { unwrapQuery } from '../../metrics/loose-input.ts';
import { querySchema } from '../../metrics/query-schema.ts';
import { openQuery } from '../../metrics/run/run-query.ts';
import { openMetricsContext } from '../../catalog/metrics-context.ts';
import { parseLooseProperties, type Resolver } from '../../catalog/resolver.ts';
import { reportPriority } from '../api/priority.ts';

export const metrics: Resolver = async (call) => {
  const { properties, observer, trail } = call;
  const report = reportingTo(observer);
  if (trail.length === 0) reportPriority('metrics', call.args ?? {}, observer);
  const given = unwrapQuery(properties);
  // Rill's own description of its test format puts a test's query under `query`, so only an API is told.
  if (given !== properties && trail.length > 0) report('query-key');
  const query = parseLooseProperties(querySchema, given, call);
  return openQuery(query, await openMetricsContext(query.view, call));
};
