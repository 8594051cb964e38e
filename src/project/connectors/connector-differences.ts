import { reportOf } from '../../base/differences/register.ts';
import { engineOfDriver } from '../../engines/engines.ts';
import { sameName } from '../names.ts';
import type { Connector, ProjectDefinition, Warning } from '../resources.ts';

/** Reports where Rill would not take a connector's settings as Sluice does. */
export function connectorDifferences({ resources, variables }: ProjectDefinition): Warning[] {
  const connectors = resources.filter((each) => each.kind === 'connector');
  return resources.flatMap((resource): Warning[] => {
    const about = { resource: { kind: resource.kind, name: resource.name } };
    if (resource.kind === 'connector') return ownReports(resource).map((each) => ({ ...each, ...about }));
    if (resource.kind !== 'model') return [];
    const name = resource.output.connector;
    const connector = connectors.find((each) => sameName(each.name, name));
    const setting = (key: string): unknown => variables[`connector.${name}.${key}`] ?? connector?.settings[key];
    if (!engineOfDriver(connector?.driver ?? name) || !isOnlyRead(setting)) return [];
    return [{ ...reportOf('outside-database-mode', resource.place, `the connector "${name}"`), ...about }];
  });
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
