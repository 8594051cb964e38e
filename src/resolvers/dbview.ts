import { z } from 'zod';
import { reportOf } from '../base/differences/register.ts';
import { renderProperties } from '../drivers/settings.ts';
import { optional } from '../metrics/query-schema.ts';
import {
  type ResolverContext,
  defineResolver,
  isOwnQuestion,
  templateContextOf,
} from '../catalog/resolver.ts';

type Values = Record<string, unknown> | undefined;

const data = optional(z.record(z.string(), z.unknown()));

const dbviewProperties = z.strictObject({
  dbview: z.string(),
  ctx: data,
  placeholders: data,
  env_vars: optional(z.record(z.string(), z.string())),
});

export const dbview = defineResolver(dbviewProperties, async (properties, call) => {
  const { catalog, observer, signal } = call;
  const view = catalog.find('dbview', properties.dbview);
  observer?.({ type: 'reached', what: 'model', place: view.place });
  // Only a project that is meant for Rill has this report on its files.
  const isForRill = catalog.definition.warnings.some(({ difference }) => difference === 'dbview-files');
  if (isForRill && isOwnQuestion(call)) observer?.(reportOf('dbview-api', undefined));
  const request = {
    args: call.args ?? {},
    attributes: call.claims?.attributes ?? {},
    ctx: filledIn(properties.ctx, call),
    placeholders: filledIn(properties.placeholders, call),
    variables: { ...catalog.definition.variables, ...properties.env_vars },
    observer,
    signal,
  };
  const { runDbview } = await import('../dbviews/run.ts');
  return runDbview(view, request, catalog, call.rowCap);
});

/** In an API's file the values are templates, like the rest of it. A test's are taken as they stand. */
function filledIn(values: Values, call: ResolverContext): Values {
  if (!values || !call.place || call.trail.length === 0) return values;
  return renderProperties({ values, texts: undefined, place: call.place }, templateContextOf(call));
}
