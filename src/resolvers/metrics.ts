import { z } from 'zod';
import { querySchema } from '../metrics/query-schema.ts';
import { openQuery } from '../metrics/run/run-query.ts';
import { isRecord } from '../base/values/result.ts';
import { openMetricsContext } from '../catalog/metrics-context.ts';
import { defineResolver } from '../catalog/resolver.ts';

/** The query stands directly in the properties, or alone under `query`. */
const properties = z.preprocess(
  (given) => (isRecord(given) && Object.keys(given).join() === 'query' ? given['query'] : given),
  querySchema,
);

export const metrics = defineResolver(properties, async (query, call) =>
  openQuery(query, await openMetricsContext(query.view, call)),
);
