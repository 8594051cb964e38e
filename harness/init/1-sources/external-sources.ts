// Finds the tables through which data enters a project, and which of them need a fixture.
import {
  allOf,
  callsOf,
  callText,
  driverOf,
  duckdbSyntax,
  engineOfDriver,
  exists,
  findValidResource,
  isEngineName,
  isFullPath,
  outsideReads,
  quoteName,
  templatesOf,
  usesManagedDatabase,
} from '../../../src/index.ts';
import type { Model, ProjectDefinition, Resource } from '../../../src/index.ts';
import type { ScratchProject, ScratchSession } from '../scratch-project.ts';
import { existingFixture } from '../existing-suite.ts';
import { knownRowLimit, type ExternalSource } from './external-source.ts';
import { sourcesAtReads } from './model-reads.ts';
import { storedColumnsOf } from './stored-columns.ts';

const missingFiles = 'data that is not in the project';

const remoteFunction =
  /\b(?:from|join)\s+((?:s3|gcs|url|remote|azureBlobStorage|iceberg|delta|hudi|postgres|mysql|sqlite|mongodb|odbc|jdbc|cluster)\w*)\s*\(/i;
const remoteFile =
  /(?:\b(?:read_\w+|\w+_scan|st_read|glob)\s*\(\s*\[?|\b(?:from|join))\s*['"](\w+:\/\/[^'"]*)/i;

/**
 * The keys are lower-case names. A model that builds offline is included too, with its known rows. A model
 * gets its fixtures at its reads, unless `isReplaced` says that one must replace it whole.
 */
export async function findExternalSources(
  scratch: ScratchProject,
  session: ScratchSession,
  variables: Readonly<Record<string, string>>,
  isReplaced: (reader: Resource) => boolean,
): Promise<Map<string, ExternalSource>> {
  const { project, existing } = scratch;
  const externals = new Map<string, ExternalSource>();
  const needsByName = new Map<string, boolean>();
  const allSql = project.resources
    .flatMap(templatesOf)
    .map(({ text }) => text)
    .join('\n');
  const created = [...allSql.matchAll(/\bcreate\b[\w ]*?\b(?:table|view)\s+(?:if not exists\s+)?"?(\w+)/gi)];

  /** Whether the table, or any table that it is built from, needs a fixture. */
  async function needsFixtures(name: string): Promise<boolean> {
    const key = name.toLowerCase();
    if (!needsByName.has(key)) {
      // The first answer is provisional, and ends a cycle of models.
      needsByName.set(key, false);
      needsByName.set(key, await classify(name));
    }
    return needsByName.get(key) ?? false;
  }

  /** Whether the resource reads something that needs a fixture, and can have one there. */
  async function addReads(reader: Resource | undefined): Promise<boolean> {
    const sources =
      reader && !isReplaced(reader) ? await sourcesAtReads(reader, variables, scratch, session) : [];
    for (const source of sources) {
      const readers = [
        ...(externals.get(source.name.toLowerCase())?.readers ?? []),
        ...(source.readers ?? []),
      ];
      externals.set(source.name.toLowerCase(), { ...source, readers });
    }
    return sources.some(({ knownRows }) => !knownRows);
  }

  async function classify(name: string): Promise<boolean> {
    const model = findValidResource(project, 'model', name);
    const add = (external: Omit<ExternalSource, 'name' | 'model'>) => {
      externals.set(name.toLowerCase(), { name: model?.name ?? name, model, ...external });
      return !external.knownRows;
    };
    // Rows that `files` converts stand under another name.
    const fixture = existingFixture(existing, name) ?? existingFixture(existing, `${name}_rows`);
    if (fixture) return add({ existingRows: fixture.result });
    if (model && !isEngineName(driverOf(project, model.output.connector))) return false;
    if (!model && (exists(project, 'model', name) || /[./]/.test(name))) return false;
    const origin = model && (outsideOrigin(model, project) ?? fullPathOf(model, scratch));
    if (origin && !(await addReads(model))) return add({ origin });
    const upstream: boolean[] = [];
    for (const read of model?.reads ?? []) upstream.push(await needsFixtures(read));
    if (!origin && upstream.includes(true)) await addReads(model);
    if (origin !== undefined || upstream.includes(true)) return true;

    const sql = `SELECT * FROM ${quoteName(model?.output.table ?? name, duckdbSyntax)} LIMIT ${knownRowLimit}`;
    const connector = model?.output.connector;
    const { result, error } = await session.ask({ resolver: 'sql', properties: { sql, connector } });
    // To ClickHouse a pattern that matches no file is an empty table, with the columns that the call names.
    if (result?.rows.length === 0 && /\bfile\s*\(/i.test(model?.input.sql?.text ?? ''))
      return (await addReads(model)) || add({ origin: missingFiles, storedColumns: result.columns });
    if (result) return add({ knownRows: result });
    if (!model && created.some(([, table]) => table === name)) return false;
    if (!model) {
      const storedColumns = await storedColumnsOf(
        { kind: 'table', connector: project.olapConnector, name },
        scratch,
      );
      return mayExistUnmade(name, project) && add({ origin: 'a table that no model makes', storedColumns });
    }
    if (error.kind !== 'unavailable' && error.code !== 'missing_data') return false;
    if (await addReads(model)) return true;
    // A model that reads only tables which nothing makes has a slip in it, and no data to stand in for.
    const readsOnlyTables = model.input.sql && outsideReads(project, model, scratch.environment).length === 0;
    const hasSlip =
      readsOnlyTables &&
      model.reads.some((read) => !externals.has(read.toLowerCase()) && !mayExistUnmade(read, project));
    return !hasSlip && add({ origin: missingFiles });
  }

  const readers = [...allOf(project, 'metrics_view'), ...allOf(project, 'api'), ...allOf(project, 'alert')];
  for (const { name } of allOf(project, 'model')) await needsFixtures(name);
  for (const name of readers.flatMap(({ reads }) => reads)) await needsFixtures(name);
  for (const reader of readers) await addReads(reader);
  return externals;
}

/** In the database that Rill manages, a table that nothing makes is a slip, which a fixture would hide. */
function mayExistUnmade(name: string, project: ProjectDefinition): boolean {
  const isManaged = usesManagedDatabase(project) && project.ownOlapDriver === driverOf(project);
  if (!isManaged || allOf(project, 'migration').length > 0) return true;
  const connectorsOf = (reader: Resource) => [
    reader.kind === 'model' ? reader.input.connector : undefined,
    reader.kind === 'metrics_view' ? reader.source?.connector : undefined,
    ...callsOf(reader).map((call) => callText(call, 'connector')?.text),
  ];
  return project.resources
    .filter(({ reads }) => reads.includes(name))
    .flatMap(connectorsOf)
    .some((connector = project.olapConnector) => connector !== project.olapConnector);
}

/** A file that is named by its full path is real data, even if this machine has it. */
function fullPathOf(model: Model, { project, environment }: ScratchProject): string | undefined {
  const reads = outsideReads(project, model, environment);
  return reads.find(({ kind, name }) => kind === 'files' && isFullPath(name))?.name;
}

/** Describes the outside place that the model reads from, if its files name one. */
function outsideOrigin(model: Model, project: ProjectDefinition): string | undefined {
  const { connector, sql, texts } = model.input;
  const isLocal = (name: string) =>
    isEngineName(driverOf(project, name)) || driverOf(project, name) === 'local_file';
  const paths = [texts.path, texts.uri, texts.url, ...callsOf(model).map((call) => callText(call, 'path'))];
  const remote =
    paths.map((path) => path?.text).find((path) => path?.includes('://')) ??
    remoteFile.exec(sql?.text ?? '')?.[1];
  // The user and the query string are cut out, since they may hold a password or a signature.
  if (remote) return remote.replace(/\/\/[^/]*@/, '//').replace(/[?\n].*/s, '');

  const connectors = [
    connector,
    ...callsOf(model).flatMap((call) => callText(call, 'connector')?.text ?? []),
  ];
  const readsModels = model.reads.some((name) => exists(project, 'model', name));
  const isServer = engineOfDriver(driverOf(project, connector))?.capabilities.needsServer;
  const isOtherServer = isServer && connector !== model.output.connector && !readsModels;
  const outside = isOtherServer ? connector : connectors.find((name) => !isLocal(name));
  if (outside) return `the connector ${outside}`;
  const reader = remoteFunction.exec(sql?.text ?? '')?.[1];
  if (reader) return `${reader}(…)`;
  return model.reads.find(
    (name) =>
      /^\w+(\.\w+)+$/.test(name) &&
      !/^(information_schema|system)\.|\.(csv|tsv|parquet|json|ndjson|jsonl|gz)$/i.test(name),
  );
}
