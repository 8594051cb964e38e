import { SluiceError, type Place } from '../../base/errors.ts';
import { placedAt } from '../../base/files/positioned.ts';
import { loadYaml } from '../files/load.ts';
import { sameName } from '../names.ts';
import type { ResourceFiles } from '../files/list-files.ts';
import { YamlSection } from '../files/yaml-section.ts';
import { checkColumns, readConnectionName, type DbviewReadContext } from './read-context.ts';
import type { SharedFiles } from './dbview.ts';
import { sourceError, sourceFor, translationObstacle } from './rules.ts';
import { loadTemplate } from './load-jinja.ts';
import { tryReading, pendingResource, type PendingResource } from '../files/pending-resource.ts';

export async function readDbview(
  { stem: name, sql, yaml }: ResourceFiles,
  shared: SharedFiles,
  context: DbviewReadContext,
): Promise<PendingResource> {
  const part = pendingResource('dbview', name);
  const place = { path: sql ?? yaml ?? name, line: 1 };
  const fail = (message: string, at: Place) =>
    part.findings.errors.push(new SluiceError('project', message, { place: at }));
  if (sql === undefined) {
    fail(`a dbview's query must be beside its settings, in ${name}.sql`, place);
    return part;
  }
  const template = await tryReading(part, () => loadTemplate(context.folder, sql));
  const file =
    yaml === undefined ? placedAt({}, place) : await tryReading(part, () => loadYaml(context.folder, yaml));
  if (!file) return part;

  const section = new YamlSection(file, part.findings);
  const errors = part.findings.errors.length;
  const connection = readConnectionName(section, context);
  const isConnected = part.findings.errors.length === errors;
  const translated = section.flag('translate_to_duckdb') ?? false;
  const declared = (section.names('depends_on') ?? []).map((argument, index) => ({
    argument,
    place: section.place('depends_on', index),
  }));
  section.text('description');
  checkColumns(section);
  section.close();

  const isListed = context.connections.some((each) => sameName(each, connection));
  const connectionError =
    shared.unusableConnections.get(connection.toLowerCase()) ??
    (isListed ? undefined : shared.errors.connections);

  // If the connection is unknown, these checks would only repeat that error.
  if (isConnected) {
    const refusal =
      translated && !connectionError && translationObstacle(connection, context.project.driverOf(connection));
    if (refusal) section.fail(refusal, 'translate_to_duckdb');
    const called = template?.calls.filter((call) => call.name === 'source' || call.name === 'ref') ?? [];
    for (const { argument, place: at } of [...declared, ...called]) {
      if (sourceError(argument, shared)) continue;
      const source = sourceFor(argument, { connection, translated: translated && !refusal, shared });
      if (typeof source === 'string') fail(source, at);
    }
  }
  if (!template) return part;
  const resource = {
    kind: 'dbview',
    name,
    place,
    reads: [],
    template,
    connection,
    translated,
    shared,
    obstacle:
      connectionError ??
      shared.errors.context ??
      declared.flatMap(({ argument }) => sourceError(argument, shared) ?? [])[0],
  } as const;
  return { ...part, draft: { resource, reads: [] } };
}
