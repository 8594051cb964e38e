import { z } from 'zod';
import { appliesTo, reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import { findAnnotations } from '../../metrics/annotations.ts';
import { countSchema, grainSchema, optional, timeRangeSchema } from '../../metrics/query-schema.ts';
import { annotationsRefusal, engineOfConnector } from '../../project/lookup.ts';
import type { TableSource } from '../../project/metrics-view.ts';
import { checkLimit, checkRowCount } from '../../base/values/row-cap.ts';
import { quoteName } from '../../sql/syntax.ts';
import { isRecord, type Result } from '../../base/values/result.ts';
import { openWithoutRows } from '../../catalog/metrics-context.ts';
import { type ResolverContext, defineLooseResolver, orderedAnswer } from '../../catalog/resolver.ts';

const properties = z.strictObject({
  metrics_view: z.string(),
  measures: optional(z.array(z.string())),
  time_range: optional(timeRangeSchema),
  time_grain: optional(z.string()),
  time_zone: optional(z.string()),
  limit: optional(countSchema),
  offset: optional(countSchema),
});

export const metricsAnnotations = defineLooseResolver(properties, async (asked, call) => {
  const context = await openWithoutRows(asked.metrics_view, call);
  const { limit, offset = 0, time_grain: grain } = asked;
  const parsed = optional(grainSchema).safeParse(grain);
  checkLimit(limit, call.rowCap);
  const query = {
    measures: asked.measures ?? [],
    timeRange: asked.time_range,
    timeGrain: parsed.data,
    timeZone: asked.time_zone,
    limit,
    offset,
  };
  if (hasOffset(call.properties['time_range'])) call.observer?.(reportOf('annotation-offset', undefined));
  const found = await findAnnotations(query, context, ({ source }) =>
    readTable(source, context.connection.name, call),
  );
  // Rill looks at the grain only to compare it with a table's `duration`.
  const usesGrain = found.columns.some(({ name }) => name === 'duration');
  for (const { message } of parsed.error?.issues ?? []) {
    if (usesGrain) throw new SluiceError('request', `metrics_annotations: ${message}`);
    call.observer?.({ type: 'warning', message });
  }
  if (usesGrain && grain !== grain?.toLowerCase())
    call.observer?.(reportOf('keyword-case', undefined, `"${grain}"`));
  checkRowCount(found.rows.length, call.rowCap);
  return orderedAnswer(found);
});

/** Whether a bound of the range is written with an offset from UTC. */
function hasOffset(range: unknown): boolean {
  const bounds = isRecord(range) ? [range['start'], range['end']] : [];
  return bounds.some((bound) => typeof bound === 'string' && /[+-](?!00:00)\d\d:\d\d$/.test(bound));
}

async function readTable(source: TableSource, viewConnector: string, call: ResolverContext): Promise<Result> {
  const { catalog } = call;
  const connector = source.connector ?? catalog.models.locate(source.name)?.connector ?? viewConnector;
  const refusal = annotationsRefusal(source, engineOfConnector(catalog.definition, connector));
  if (refusal) throw new SluiceError('query', refusal, { place: source.place });
  const connection = await catalog.connectors.open(connector);
  const { path } = await catalog.tableOf(source, connector);
  const name = path.map((part) => quoteName(part, connection.syntax)).join('.');
  const table = await connection.query(`SELECT * FROM ${name}`, {
    observer: call.observer,
    signal: call.signal,
  });
  const hasDate = table.columns.some(
    ({ name: column, type }) => /^time(_end)?$/.test(column) && type.kind === 'date',
  );
  if (hasDate && appliesTo('annotation-date', catalog.connectors.driverOf(connector)))
    call.observer?.(reportOf('annotation-date', source.place));
  const missing = ['time', 'description'].find(
    (wanted) => !table.columns.some((column) => column.name === wanted),
  );
  if (!missing) return table;
  throw new SluiceError('project', `annotations in "${source.name}" need the column "${missing}"`, {
    place: source.place,
  });
}
