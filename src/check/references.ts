// Checks the names by which a resource refers to others, and the rules that its first build would enforce.
import { reportOf } from '../base/differences/register.ts';
import { drivers } from '../drivers/drivers.ts';
import { SluiceError, type Place } from '../base/errors.ts';
import { didYouMean, nearest } from '../base/text/nearest.ts';
import { defaultEngine, engineOfDriver } from '../engines/engines.ts';
import {
  allOf,
  annotationsRefusal,
  driverOf,
  engineOfConnector,
  exists,
  findValidResource,
  notFoundMessage,
} from '../project/lookup.ts';
import { rillDrivers } from '../project/connectors/driver-settings.ts';
import { loadYaml } from '../project/files/load.ts';
import type { MetricsView } from '../project/metrics-view.ts';
import type { Model } from '../project/model.ts';
import { namesOf } from '../project/names.ts';
import { plainNameReports } from '../project/plain-names.ts';
import type { Api, Resource } from '../project/resources.ts';
import { analyseLeniently } from '../project/files/analyse-template.ts';
import { callsOf, callText, templatesOf } from '../project/texts.ts';
import { validatorOf } from '../resolvers/api/arguments.ts';
import { builtInApis } from '../resolvers/api/built-in.ts';
import { resolverNames } from '../resolvers/resolvers.ts';
import type { Inspection } from './inspection.ts';
import { checkTablesInSql } from './tables-in-sql.ts';

export async function checkReferences(resource: Resource, inspection: Inspection): Promise<void> {
  checkRefs(resource, inspection);
  checkTablesInSql(resource, inspection);
  for (const call of callsOf(resource)) {
    const { resolver, place = resource.place } = call;
    const [api, connector] = [callText(call, 'api')?.text, callText(call, 'connector')?.text];
    if (!resolverNames.includes(resolver))
      inspection.fail(place, `unknown resolver "${resolver}"${didYouMean(resolver, resolverNames)}`);
    if (resolver === 'api' && api !== undefined && !builtInApis.has(api.toLowerCase()))
      requireResource('api', api, place, inspection);
    if (connector !== undefined) checkConnector(connector, place, inspection);
  }
  if (resource.kind === 'model') await checkModel(resource, inspection);
  if (resource.kind === 'metrics_view') checkTables(resource, inspection);
  if (resource.kind === 'api') await checkSchemas(resource, inspection);
}

function requireResource(
  kind: Resource['kind'],
  name: string,
  place: Place,
  { project, fail, differs }: Inspection,
): void {
  if (!exists(project, kind, name)) fail(place, notFoundMessage(project, kind, name));
  if (kind === 'api') plainNameReports(findValidResource(project, kind, name), name, place).forEach(differs);
}

function checkRefs(resource: Resource, inspection: Inspection): void {
  for (const source of templatesOf(resource)) {
    for (const { kind, name } of analyseLeniently(source).refs) {
      if ((kind ?? 'model') !== 'model' || (!kind && exists(inspection.project, 'metrics_view', name)))
        continue;
      const place = source.placeAt(Math.max(0, source.text.indexOf(`"${name}"`)));
      requireResource('model', name, place, inspection);
    }
  }
}

export function checkOlapConnector(place: Place, inspection: Inspection): void {
  const { olapConnector, ownOlapDriver: driver } = inspection.project;
  if (engineOfDriver(driver) || !rillDrivers.includes(driver))
    return checkConnector(olapConnector, place, inspection);
  inspection.warn(
    place,
    `the project's OLAP is ${driver}, which Sluice does not have, so its tests run on another engine, whose answers may differ`,
  );
}

function checkConnector(name: string, place: Place, { project, fail, warn, differs }: Inspection): void {
  if (name.includes('{{') || exists(project, 'connector', name) || drivers.has(name.toLowerCase())) return;
  const hint = didYouMean(name, [...namesOf(allOf(project, 'connector')), ...drivers.keys()]);
  const problem = `"${name}" is neither a connector of the project nor a driver that Sluice has`;
  if (rillDrivers.includes(name.toLowerCase())) warn(place, `${problem}, so no test can connect to it`);
  else if (hint) fail(place, problem + hint);
  else differs(reportOf('unknown-driver', place, `"${name}"`));
}

async function checkModel(model: Model, inspection: Inspection): Promise<void> {
  const { project, fail } = inspection;
  const { input, output } = model;
  if (input.connector !== project.olapConnector)
    checkConnector(input.connector, await placeOfKey(model, ['connector'], inspection), inspection);
  if (output.connector !== project.olapConnector) checkConnector(output.connector, output.place, inspection);
  const engine = engineOfConnector(project, output.connector);
  if (engine && !engine.capabilities.buildsModels)
    fail(
      model.place,
      `model "${model.name}": Rill builds no models on ${engine.title}; remove the model, and name an existing table in the metrics view`,
    );
  if (!model.incremental || !engine?.capabilities.hasTableEngines) return;

  const strategy = output.incrementalStrategy ?? (output.uniqueKey.length > 0 ? 'merge' : undefined);
  const tableEngine = output.properties.engine_full ?? output.properties.engine;
  const isPartitioned = output.partitionBy !== undefined || output.properties.engine_full;
  if (strategy === 'partition_overwrite' && !isPartitioned)
    fail(output.place, `on ${engine.title}, partition_overwrite needs output.partition_by`);
  if (strategy !== 'merge') return;
  if (/ReplacingMergeTree|\{\{/.test(tableEngine?.text ?? ''))
    inspection.differs(reportOf('merge-duplicates', output.place));
  else fail(output.place, `on ${engine.title}, the merge strategy needs output.engine: ReplacingMergeTree`);
}

/** A table that no model makes may exist all the same, except in the database that Rill manages. */
function checkTables({ source, rollups, annotations }: MetricsView, inspection: Inspection): void {
  const { project, warn } = inspection;
  const tables = allOf(project, 'model').map(({ output }) => output.table);
  for (const table of [source, ...[...rollups, ...annotations].map((each) => each.source)]) {
    if (!table) continue;
    const { name, place, connector = project.olapConnector } = table;
    if (table.connector !== undefined) checkConnector(connector, place, inspection);
    const driver = driverOf(project, connector);
    if (
      table === source &&
      exists(project, 'connector', connector) &&
      connector !== project.olapConnector &&
      !drivers.has(driver)
    )
      warn(place, `the view is on ${driver}, which Sluice does not have, so no test can ask it`);
    if (exists(project, 'model', name) || tables.includes(name)) continue;
    const isAnnotations = annotations.some((each) => each.source === table);
    const refusal = isAnnotations && annotationsRefusal(table, engineOfConnector(project, connector));
    if (refusal) warn(place, refusal);
    const isManaged = connector === defaultEngine && !exists(project, 'connector', connector);
    if (isManaged && isAnnotations)
      inspection.differs(reportOf('annotation-table', place, `no model makes the table "${name}"`));
    else if (isManaged || nearest(name, tables)?.startsWith(name.slice(0, 3)))
      warn(place, `no model makes the table "${name}"${didYouMean(name, tables)}`);
  }
}

async function checkSchemas(api: Api, inspection: Inspection): Promise<void> {
  for (const key of ['request_schema', 'response_schema'] as const) {
    try {
      validatorOf(api, key);
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      inspection.fail(await placeOfKey(api, ['openapi', key], inspection), error.message);
    }
  }
}

async function placeOfKey({ place }: Resource, keys: string[], { folder }: Inspection): Promise<Place> {
  return place.path.endsWith('.sql') ? place : (await loadYaml(folder, place.path)).placeOf(keys);
}
