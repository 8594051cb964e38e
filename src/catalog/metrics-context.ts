import { reportOf } from '../base/differences/register.ts';
import { SluiceError } from '../base/errors.ts';
import type { MetricsContext } from '../metrics/context.ts';
import { noPolicy, noteUse, visibleFields } from '../metrics/policy.ts';
import { reportingTo } from '../metrics/differences/report.ts';
import { reportView } from '../metrics/differences/engine.ts';
import { compileMetricsFilter, type MetricsSqlScope } from '../metrics/metrics-sql/index.ts';
import { findTimeDimension } from '../metrics/plan/fields.ts';
import { evaluateOnView } from '../metrics/time/time-range.ts';
import { filterSchema } from '../metrics/query-schema.ts';
import { holdsTimes } from '../metrics/view/view.ts';
import { namesOf, type Named } from '../project/names.ts';
import { tablesRead } from '../sql/table-references.ts';
import { Time } from '../templates/go/dates/time.ts';
import { isRfc3339, parseExactInstant } from '../time/instant.ts';
import { authorize } from './authorize.ts';
import { openingsOfView } from './grants.ts';
import { parseProperties, type ResolverContext } from './resolver.ts';

/** Opens a view and applies its policy for this caller. Every resolver that reads a view gets it here. */
export async function openMetricsContext(name: string, call: ResolverContext): Promise<MetricsContext> {
  const { catalog, observer, signal, crossCheck } = call;
  const { view, connection } = await catalog.openView(name, call);
  reportView(view, connection.dialect, reportingTo(observer));
  const trusted: MetricsContext = {
    view,
    connection,
    policy: noPolicy,
    settings: { ...catalog.settings, rowCap: call.rowCap },
    now: catalog.clock.now(),
    executionTime: executionTimeOf(call),
    boundsCache: catalog.boundsCache,
    crossCheck,
    probesDifferences: call.probesDifferences,
    observer,
    signal,
  };

  const { syntax } = connection;
  const openings = await openingsOfView(view, call);
  const { rowFilters, metricsFilters, hiddenFields, ...disputed } = await authorize(
    {
      kind: 'metrics_view',
      name: view.name,
      place: view.place,
      rules: view.security,
      lacksAccessAt: view.lacksAccessAt,
      fields: view.hideable,
      syntax,
    },
    call,
    openings,
  );
  // The tables that the view's own filters read are among its dependencies; a caller's rules may add others.
  if (call.claims?.rules?.length) {
    await catalog.ensureTables(
      rowFilters.flatMap((filter) => tablesRead(filter, syntax)),
      connection.name,
      call,
    );
  }
  const scope = metricsSqlScope(async () => trusted, call);
  const filters = await Promise.all(
    metricsFilters.map((filter) =>
      compileMetricsFilter(filter, view.name, scope).catch((error: unknown) => {
        if (!(error instanceof SluiceError) || error.kind !== 'request') throw error;
        throw new SluiceError('denied', `security policy: ${error.message}`, {
          code: 'policy_failed',
          cause: error,
        });
      }),
    ),
  );
  for (const { query } of openings ?? [])
    if (query?.where) filters.push(parseProperties(filterSchema, query.where, call));
  const policy = { rowFilters, filters, hiddenFields: new Set(hiddenFields), ...disputed, observer };
  return { ...trusted, policy };
}

/** Opens a view for a resolver that reads none of its rows, and for which Rill never runs the row filter. */
export function openWithoutRows(name: string, call: ResolverContext): Promise<MetricsContext> {
  return openMetricsContext(name, call).catch((error: unknown) => {
    if (error instanceof SluiceError && error.code === 'policy_failed')
      call.observer?.(reportOf('bounds-broken-filter', undefined));
    throw error;
  });
}

export function metricsSqlScope(
  contextOf: (view: string) => Promise<MetricsContext>,
  { catalog, observer }: ResolverContext,
): MetricsSqlScope {
  return {
    now: catalog.clock.now(),
    differs: (id, _at, subject) => observer?.(reportOf(id, undefined, subject)),
    async fieldsOf(name) {
      const { view, policy } = await contextOf(name);
      const names = (fields: readonly Named[]) => namesOf(visibleFields(fields, policy));
      const timeDimensions = names(view.dimensions.filter(holdsTimes));
      return {
        name: view.name,
        dimensions: names(view.dimensions),
        measures: names(view.measures),
        timeDimensions,
        hidden: [...policy.hiddenFields],
        noteUse: (field) => noteUse(policy, field),
      };
    },
    async timeRange(name, expression, dimension) {
      // As in Rill, neither the execution time nor the query's time zone plays a part.
      const context = { ...(await contextOf(name)), executionTime: undefined };
      return evaluateOnView(context, expression, findTimeDimension(context, dimension), {});
    },
  };
}

function executionTimeOf({ args, observer }: ResolverContext): number | undefined {
  const given = args?.['execution_time'];
  if (given === undefined || given === null) return undefined;
  if (given instanceof Time) return parseExactInstant(given.toJSON());
  const instant = typeof given === 'string' ? parseExactInstant(given) : undefined;
  if (typeof given === 'string' && (instant !== undefined || given === '')) {
    if (!isRfc3339(given)) observer?.(reportOf('range-text', undefined, 'execution_time'));
    return instant;
  }
  throw new SluiceError(
    'request',
    'the argument execution_time must be a time, such as 2024-01-31T09:00:00Z',
  );
}
