// The resolvers behind Rill's built-in APIs. Each takes its query from the arguments, not from the properties.
import { SluiceError } from '../base/errors.ts';
import type { Resolver, ResolverContext } from '../catalog/resolver.ts';

export const builtinMetrics: Resolver = async (call) => {
  const { execution_time: executionTime, priority: _priority, ...properties } = call.args ?? {};
  return call.open({ resolver: 'metrics', properties, args: { execution_time: executionTime } });
};

export const builtinMetricsSql: Resolver = async (call) => {
  requireAdmin(call);
  return call.open({ resolver: 'metrics_sql', properties: { sql: call.args?.['sql'] }, args: {} });
};

export const builtinSql: Resolver = async (call) => {
  requireAdmin(call);
  const { sql, connector } = call.args ?? {};
  return call.open({ resolver: 'sql', properties: { sql, connector }, args: {} });
};

function requireAdmin({ claims }: ResolverContext): void {
  if (claims?.skipChecks || claims?.attributes?.['admin'] === true) return;
  throw new SluiceError('denied', 'action not allowed: only an admin may run SQL', { code: 'access_denied' });
}
