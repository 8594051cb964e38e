import { reportOf } from '../../base/differences/register.ts';
import type { ResolverCall } from '../resource.ts';
import type { Connector, ProjectDefinition, Resource, ProjectWarning } from '../resources.ts';
import { callsOf } from '../texts.ts';

/** Reports where Rill would not take a connector's settings as Sluice does. */
export function connectorDifferences({ resources }: ProjectDefinition): ProjectWarning[] {
  const connectors = resources.filter((each) => each.kind === 'connector');
  const reportsOn = (resource: Resource): ProjectWarning[] => {
    if (resource.kind === 'connector') return ownReports(resource);
    const globs = callsOf(resource).filter((call) => borrowsConnector(call, connectors));
    return globs.map(({ place = resource.place }) => reportOf('glob-connector', place));
  };
  return resources.flatMap((resource) =>
    reportsOn(resource).map((report) => ({
      ...report,
      resource: { kind: resource.kind, name: resource.name },
    })),
  );
}

/** Whether a glob names no connector, while its store has only connectors that are not named after their driver. */
function borrowsConnector({ resolver, properties }: ResolverCall, connectors: readonly Connector[]): boolean {
  if (resolver !== 'glob' || properties.connector !== undefined || typeof properties.path !== 'string')
    return false;
  const driver = /^(\w+):\/\//.exec(properties.path)?.[1]?.replace(/^gs$/, 'gcs');
  const ofStore = connectors.filter((each) => each.driver === driver);
  return ofStore.length > 0 && ofStore.every(({ name }) => name !== driver);
}

function ownReports({ driver, settings, texts, place }: Connector): ProjectWarning[] {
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
