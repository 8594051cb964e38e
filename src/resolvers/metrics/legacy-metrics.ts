import { z } from 'zod';
import { reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import { defineLooseResolver, parseProperties } from '../../catalog/resolver.ts';
import { legacyQueryName, legacyQuerySchema } from '../../metrics/legacy/query.ts';
import { countSchema, optional } from '../../metrics/query-schema.ts';

const json = z.string().transform((text, context): unknown => {
  try {
    return JSON.parse(text);
  } catch {
    context.addIssue('it is not valid JSON');
    return z.NEVER;
  }
});

const properties = z.strictObject({ query_name: legacyQueryName, query_args_json: json });

const args = z.looseObject({
  limit: optional(countSchema),
  execution_time: optional(z.string()),
  format: optional(z.boolean()),
});

export const legacyMetrics = defineLooseResolver(properties, async (asked, call) => {
  const { limit, execution_time: executionTime, format } = parseProperties(args, call.args ?? {}, call);
  const schema = legacyQuerySchema(asked.query_name, executionTime);
  const query = parseProperties(schema, asked.query_args_json, call);
  if (query.refusal) throw new SluiceError('request', `legacy_metrics: ${query.refusal}`);
  if (format) call.observer?.(reportOf('legacy-format', undefined));
  const answer = await call.open({ resolver: 'metrics', properties: query.properties }).answer();
  const labelled = <Named extends { readonly name: string }>(each: Named) => ({
    ...each,
    name: query.labels.get(each.name) ?? each.name,
  });
  const { columns, rows, order } = answer;
  return {
    columns: columns.map(labelled),
    rows: limit ? rows.slice(0, limit) : rows,
    order: order.kind === 'keys' ? { ...order, keys: order.keys.map(labelled) } : order,
  };
});
