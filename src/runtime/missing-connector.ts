import { findValidResource } from '../project/lookup.ts';
import type { ResolverCall } from '../project/resource.ts';
import type { Resource } from '../project/resources.ts';
import { metricsSqlSyntax } from '../sql/syntax.ts';
import { tablesRead } from '../sql/table-references.ts';
import { isRecord } from '../base/values/result.ts';
import type { Catalog } from '../catalog/catalog.ts';

/** Why one of the connectors behind a call cannot be opened, as far as the files tell. */
export function missingConnector(call: ResolverCall, catalog: Catalog): string | undefined {
  const connectors = new Set<string>();
  const seen = new Set<Resource>();

  const visit = (kind: Resource['kind'], name: unknown): void => {
    const resource = typeof name === 'string' ? findValidResource(catalog.definition, kind, name) : undefined;
    if (!resource || seen.has(resource)) return;
    seen.add(resource);
    for (const table of resource.reads) visit('model', table);
    if (resource.kind === 'api' || resource.kind === 'alert') visitCall(resource.call);
    if (resource.kind === 'model') connectors.add(resource.input.connector).add(resource.output.connector);
    if (resource.kind === 'metrics_view') {
      if (resource.parent) visit('metrics_view', resource.parent.name);
      else connectors.add(resource.source?.connector ?? catalog.definition.olapConnector);
    }
  };

  const visitCall = ({ resolver, properties }: Pick<ResolverCall, 'resolver' | 'properties'>): void => {
    const { connector, sql, api, query, resolvers } = properties;
    if (typeof connector === 'string') connectors.add(connector);
    else if (resolver === 'sql') connectors.add(catalog.definition.olapConnector);
    for (const table of typeof sql === 'string' ? tablesRead(sql, metricsSqlSyntax) : []) {
      visit(resolver === 'sql' ? 'model' : 'metrics_view', table);
    }
    visit('metrics_view', (isRecord(query) ? query : properties)['metrics_view']);
    visit('api', api);
    visit('alert', properties['alert']);
    for (const part of Array.isArray(resolvers) ? resolvers.filter(isRecord) : []) {
      if (isRecord(part['properties']))
        visitCall({ resolver: String(part['name']), properties: part['properties'] });
    }
  };

  visitCall(call);
  return [...connectors].map((name) => catalog.connectors.obstacle(name)?.message).find(Boolean);
}
