import { z } from 'zod';
import { summarise } from '../metrics/summary.ts';
import { metricsContext } from '../catalog/metrics-context.ts';
import { defineResolver, unordered } from '../catalog/resolver.ts';

export const metricsSummary = defineResolver(
  z.strictObject({ metrics_view: z.string() }),
  async (properties, call) => unordered(await summarise(await metricsContext(properties.metrics_view, call))),
);
