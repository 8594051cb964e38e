import { z } from 'zod';
import { reportOf } from '../../base/differences/register.ts';
import { runSelect, type MetricsContext } from '../../metrics/context.ts';
import { timeColumn } from '../../metrics/view/fields.ts';
import { findField, type ViewDimension } from '../../metrics/view/view.ts';
import { findByName } from '../../project/names.ts';
import { column, select } from '../../sql/tree.ts';
import { boundsOf } from '../../metrics/time/bounds.ts';
import { findTimeDimension } from '../../metrics/plan/fields.ts';
import { optional } from '../../metrics/query-schema.ts';
import { isTimeType, stringType, timestampType } from '../../base/values/result.ts';
import { openWithoutRows } from '../../catalog/metrics-context.ts';
import { defineLooseResolver, orderedAnswer, parseProperties } from '../../catalog/resolver.ts';

const args = z.looseObject({ time_dimension: optional(z.string()) });

const columns = [
  { name: 'table', type: stringType },
  ...['min', 'max', 'watermark'].map((name) => ({ name, type: timestampType })),
];

export const metricsTimeRange = defineLooseResolver(
  z.strictObject({ metrics_view: z.string() }),
  async (properties, call) => {
    const context = await openWithoutRows(properties.metrics_view, call);
    const { view } = context;
    const dimension = await timeToBound(parseProperties(args, call.args ?? {}, call).time_dimension, context);
    const tables = [view.base, ...(dimension === view.timeDimension ? view.rollups : [])];
    if (tables.length > 1) call.observer?.(reportOf('rollup-watermark', undefined));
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

/** The name may also be a column that is no dimension, for a caller who could read every raw row anyway. */
async function timeToBound(name: string | undefined, context: MetricsContext): Promise<ViewDimension> {
  const { view, policy } = context;
  const reportLeak = () => context.observer?.(reportOf('bounds-any-column', undefined, `"${name}"`));
  const declared = name === undefined ? undefined : findField(view.dimensions, name);
  if (declared && policy.hiddenFields.has(declared.name)) reportLeak();
  if (declared || name === undefined) return findTimeDimension(context, name);

  const noRows = select({ items: '*', from: { relation: view.base.table }, limit: 0 });
  const found = findByName((await runSelect(context, noRows)).columns, name);
  if (found && isTimeType(found.type)) {
    if (policy.hiddenFields.size + policy.rowFilters.length + policy.filters.length === 0)
      return { ...timeColumn(view, found.name), sql: column(found.name), valueType: found.type };
    reportLeak();
  }
  return findTimeDimension(context, name);
}
