import { z } from 'zod';
import { boundsOf } from '../metrics/time/bounds.ts';
import { findTimeDimension } from '../metrics/plan/fields.ts';
import { optional } from '../metrics/query-schema.ts';
import { stringType, timestampType } from '../base/values/result.ts';
import { openMetricsContext } from '../catalog/metrics-context.ts';
import { defineResolver, orderedAnswer, parseProperties } from '../catalog/resolver.ts';

const args = z.looseObject({ time_dimension: optional(z.string()) });

const columns = [
  { name: 'table', type: stringType },
  ...['min', 'max', 'watermark'].map((name) => ({ name, type: timestampType })),
];

export const metricsTimeRange = defineResolver(
  z.strictObject({ metrics_view: z.string() }),
  async (properties, call) => {
    const context = await openMetricsContext(properties.metrics_view, call);
    const { view } = context;
    const dimension = findTimeDimension(context, parseProperties(args, call.args ?? {}, call).time_dimension);
    const tables = [view.base, ...(dimension === view.timeDimension ? view.rollups : [])];
    const rows = await Promise.all(
      tables.map(async (table) => {
        const exact = (await boundsOf(context, table, dimension))?.exact;
        const name = table === view.base ? '' : table.name;
        return [name, exact?.min ?? null, exact?.max ?? null, exact?.watermark ?? null];
      }),
    );
    return orderedAnswer({ columns, rows });
  },
);
