import { SluiceError } from '../../base/errors.ts';
import type { PendingRows } from '../../base/async/batches.ts';
import { metricsSqlProperties, openMetricsSql } from '../metrics-sql.ts';
import { type ResolverContext, parseProperties, type Resolver } from '../../catalog/resolver.ts';
import { connectionFor, openSql, sqlProperties } from '../sql.ts';

/** The APIs that every project has. Their arguments are the caller's query, so they never run as templates. */
export const builtInApis: ReadonlyMap<string, Resolver> = new Map<string, Resolver>([
  ['sql', adminSql],
  ['metrics', async (call) => call.open({ resolver: 'metrics', properties: queryOf(call) })],
  ['metrics-sql', (call) => openMetricsSql(parseProperties(metricsSqlProperties, queryOf(call), call), call)],
]);

async function adminSql(call: ResolverContext): Promise<PendingRows> {
  if (!call.claims?.skipChecks && call.claims?.attributes?.['admin'] !== true) {
    throw new SluiceError('denied', 'action not allowed: only an admin may run SQL');
  }
  const { sql: statement, connector, limit } = parseProperties(sqlProperties, queryOf(call), call);
  return openSql({ statement, connection: await connectionFor(connector, call), limit }, call);
}

function queryOf({ args = {} }: ResolverContext): Record<string, unknown> {
  return Object.fromEntries(
    Object.entries(args).filter(([key]) => key !== 'execution_time' && key !== 'priority'),
  );
}
