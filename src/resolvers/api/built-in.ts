import { reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import type { PendingRows } from '../../base/async/batches.ts';
import { metricsSqlProperties, openMetricsSql } from '../metrics/metrics-sql.ts';
import { type ResolverContext, parseProperties, type Resolver } from '../../catalog/resolver.ts';
import { type builtInApiNames, ignoredProperties } from '../../project/apis/differences.ts';
import { reportingValues } from '../values-in-rill.ts';
import { reportPriority } from './priority.ts';
import { connectionFor, openSql, sqlProperties } from '../sql.ts';

/** The APIs that every project has. Their arguments are the caller's query, so they never run as templates. */
export const builtInApis: ReadonlyMap<string, Resolver> = new Map(
  Object.entries({ sql, metrics, 'metrics-sql': metricsSql } satisfies Record<
    (typeof builtInApiNames)[number],
    Resolver
  >),
);

async function sql(call: ResolverContext): Promise<PendingRows> {
  if (!isAdmin(call)) throw new SluiceError('denied', 'action not allowed: only an admin may run SQL');
  const { sql: statement, connector, limit } = parseProperties(sqlProperties, queryOf(call), call);
  reportArguments(statement, call);
  const rows = await openSql({ statement, connection: await connectionFor(connector, call), limit }, call);
  return reportingValues(rows, call.observer);
}

async function metrics(call: ResolverContext): Promise<PendingRows> {
  reportPriority('metrics', call.args ?? {}, call.observer);
  return reportingValues(call.open({ resolver: 'metrics', properties: queryOf(call) }), call.observer);
}

async function metricsSql(call: ResolverContext): Promise<PendingRows> {
  if (!isAdmin(call)) call.observer?.(reportOf('built-in-for-admins', undefined));
  const properties = parseProperties(metricsSqlProperties, queryOf(call), call);
  reportArguments(properties.sql, call);
  return reportingValues(await openMetricsSql(properties, call), call.observer);
}

function isAdmin({ claims }: ResolverContext): boolean {
  return claims?.skipChecks === true || claims?.attributes?.['admin'] === true;
}

function reportArguments(query: string, { args = {}, observer }: ResolverContext): void {
  reportPriority('built-in', args, observer);
  if (query.includes('{{')) observer?.(reportOf('built-in-template', undefined));
  for (const [key, id] of ignoredProperties) if (args[key] != null) observer?.(reportOf(id, undefined));
}

function queryOf({ args = {} }: ResolverContext): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(args).filter(([key]) => key !== 'execution_time' && key !== 'priority'),
  );
}
