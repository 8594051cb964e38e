import { reportOf } from '../../base/differences/register.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { sameName } from '../names.ts';
import type { ResolverCall } from '../resource.ts';
import type { Connector, ProjectDefinition, Resource, Warning } from '../resources.ts';
import { callsOf } from '../texts.ts';

/** Reports where Rill would not take a connector's settings as Sluice does. */
export function connectorDifferences({ resources, variables }: ProjectDefinition): Warning[] {
  const connectors = resources.filter((each) => each.kind === 'connector');
  const reportsOn = (resource: Resource): Warning[] => {
    if (resource.kind === 'connector') return ownReports(resource);
    const globs = callsOf(resource).filter((call) => borrowsConnector(call, connectors));
    const reports = globs.map(({ place = resource.place }) => reportOf('glob-connector', place));
    if (resource.kind !== 'model') return reports;
    const name = resource.output.connector;
    const connector = connectors.find((each) => sameName(each.name, name));
    const setting = (key: string): unknown => variables[`connector.${name}.${key}`] ?? connector?.settings[key];
    if (!engineOfDriver(connector?.driver ?? name) || !isOnlyRead(setting)) return reports;
    return [...reports, reportOf('outside-database-mode', resource.place, `the connector "${name}"`)];
  };
  return resources.flatMap((resource) =>
    reportsOn(resource).map((report) => ({ ...report, resource: { kind: resource.kind, name: resource.name } })),
  );
}

/** Whether a glob names no connector, while its store has only connectors that are not named after their driver. */
function borrowsConnector({ resolver, properties }: ResolverCall, connectors: readonly Connector[]): boolean {
  if (resolver !== 'glob' || properties.connector !== undefined || typeof properties.path !== 'string') return false;
  const driver = /^(\w+):\/\//.exec(properties.path)?.[1]?.replace(/^gs$/, 'gcs');
  const ofStore = connectors.filter((each) => each.driver === driver);
  return ofStore.length > 0 && ofStore.every(({ name }) => name !== driver);
}

/** A `mode` that is a template may turn out to allow writing. */
function isOnlyRead(setting: (key: string) => unknown): boolean {
  const mode = setting('mode');
  const isOutside = !setting('managed') && ['dsn', 'host', 'path', 'attach'].some(setting);
  return isOutside && !(typeof mode === 'string' && /^readwrite$|\{\{/.test(mode));
}

function ownReports({ driver, settings, texts, place }: Connector): Warning[] {
  const placeOf = (key: string) => texts?.[key]?.placeAt(0) ?? place;
  const setsZone = ['init_sql', 'boot_queries'].filter((key) =>
    /\bSET\s+(SESSION\s+)?TIME\s*ZONE\b(?!\s*(=|TO)?\s*'UTC')/i.test(texts?.[key]?.text ?? ''),
  );
  const hasEndpoint = ['gcs', 'azure'].includes(driver) && settings.endpoint !== undefined;
  return [
    ...setsZone.map((key) => reportOf('init-sql-zone', placeOf(key))),
    ...(hasEndpoint ? [reportOf('store-endpoint', placeOf('endpoint'))] : []),
  ];
}
