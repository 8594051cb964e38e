import { z } from 'zod';
import { summariseView } from '../../metrics/summary.ts';
import { openMetricsContext } from '../../catalog/metrics-context.ts';
import { defineLooseResolver, unorderedAnswer } from '../../catalog/resolver.ts';

export const metricsSummary = defineLooseResolver(
  z.strictObject({ metrics_view: z.string() }),
  async (properties, call) =>
    unorderedAnswer(await summariseView(await openMetricsContext(properties.metrics_view, call))),
);
