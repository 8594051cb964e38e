import { z } from 'zod';
import { SluiceError } from '../../base/errors.ts';
import { stringType, toJson } from '../../base/values/result.ts';
import { openMetricsContext } from '../../catalog/metrics-context.ts';
import { defineLooseResolver, unorderedAnswer, type ResolverContext } from '../../catalog/resolver.ts';
import type { MetricsContext } from '../../metrics/context.ts';
import { findTimeDimension } from '../../metrics/plan/fields.ts';
import { boundsOf } from '../../metrics/time/bounds.ts';
import { lineageOf } from '../../project/lookup.ts';
import { tablesRead } from '../../sql/table-references.ts';
import { formatInstant } from '../../time/instant.ts';

/** Gives the key, in base64, whose change tells Rill that its cached answers for a view are stale. */
export const metricsCacheKey = defineLooseResolver(
  z.strictObject({ metrics_view: z.string() }),
  async (properties, call) => {
    const key = await keyOf(await openMetricsContext(properties.metrics_view, call), call);
    const rows = [[Buffer.from(key).toString('base64')]];
    return unorderedAnswer({ columns: [{ name: 'key', type: stringType }], rows });
  },
);

async function keyOf(context: MetricsContext, call: ResolverContext): Promise<string> {
  const { catalog, observer, signal } = call;
  const { view, connection } = context;
  const spec = catalog.find('metrics_view', view.name);
  const { cache } = lineageOf(catalog.definition, spec).at(-1) ?? spec;
  // The project knows when its own models change, and cannot know that of any other table.
  const isOnModel = catalog.models.locate(view.base.name) !== undefined;
  if (!(cache.enabled ?? isOnModel))
    throw new SluiceError('request', `caching is disabled for the metrics view "${view.name}"`);

  if (cache.keySql !== undefined) {
    await catalog.ensureTables(tablesRead(cache.keySql, connection.syntax), connection.name, call);
    const { rows } = await connection.query(cache.keySql, { observer, signal, maxRows: 1 });
    return toJson(rows[0]?.[0] ?? null);
  }
  if (isOnModel) return '';
  const bounds = await boundsOf(context, view.base, findTimeDimension(context, undefined));
  return bounds ? formatInstant(bounds.watermark).replace(/\.\d+/, '') : '0001-01-01T00:00:00Z';
}
