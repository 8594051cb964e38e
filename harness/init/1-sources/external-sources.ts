// Finds the tables through which data enters a project, and which of them need a fixture.
import type { Result, Value } from '../../../src/base/index.ts';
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
  quoteName,
  templatesOf,
} from '../../../src/index.ts';
import type { Model, ProjectDefinition } from '../../../src/index.ts';
import type { ScratchSession } from '../scratch-project.ts';

/** A table whose rows come from no other model. Unless its rows are known, it needs a fixture. */
export interface ExternalSource {
  readonly name: string;
  /** Undefined for a table that exists in production although no model makes it. */
  readonly model: Model | undefined;
  /** Its first rows, if the project can make them offline or `--sample` has read them. */
  readonly knownRows?: Result | undefined;
  /** Where its data lives, in words for the fixture's comment. */
  readonly origin?: string | undefined;
}

export const knownRowLimit = 1000;

const remoteFunction =
  /\b(?:from|join)\s+((?:s3|gcs|url|remote|azureBlobStorage|iceberg|delta|hudi|postgres|mysql|sqlite|mongodb|odbc|jdbc|cluster)\w*)\s*\(/i;
const remoteFile =
  /(?:\b(?:read_\w+|\w+_scan|st_read|glob)\s*\(\s*\[?|\b(?:from|join))\s*['"](\w+:\/\/[^'"]*)/i;

/** The keys are lower-case names. A model that builds offline is included too, with its known rows. */
export async function findExternalSources(
  project: ProjectDefinition,
  { ask }: ScratchSession,
): Promise<Map<string, ExternalSource>> {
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

  async function classify(name: string): Promise<boolean> {
    const model = findValidResource(project, 'model', name);
    const add = (external: Pick<ExternalSource, 'knownRows' | 'origin'>) => {
      externals.set(name.toLowerCase(), { name: model?.name ?? name, model, ...external });
      return !external.knownRows;
    };
    if (model && !isEngineName(driverOf(project, model.output.connector))) return false;
    if (!model && (exists(project, 'model', name) || /[./]/.test(name))) return false;
    const origin = model && outsideOrigin(model, project);
    if (origin) return add({ origin });
    const upstream: boolean[] = [];
    for (const read of model?.reads ?? []) upstream.push(await needsFixtures(read));
    if (upstream.includes(true)) return true;

    const sql = `SELECT * FROM ${quoteName(model?.output.table ?? name, duckdbSyntax)} LIMIT ${knownRowLimit}`;
    const connector = model?.output.connector;
    const { result, error } = await ask({ resolver: 'sql', properties: { sql, connector } });
    if (result) return add({ knownRows: result });
    if (!model && created.some(([, table]) => table === name)) return false;
    if (!model) return add({ origin: 'a table that no model makes' });
    const isMissing = error.kind === 'unavailable' || error.code === 'missing_data';
    return isMissing && add({ origin: 'data that is not in the project' });
  }

  const readers = [...allOf(project, 'metrics_view'), ...allOf(project, 'api')];
  for (const { name } of allOf(project, 'model')) await needsFixtures(name);
  for (const name of readers.flatMap(({ reads }) => reads)) await needsFixtures(name);
  return externals;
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

/** The first partitions of each model, by its name. A partition is what a template reads as `.partition`. */
export type PartitionsByModel = Map<string, Record<string, unknown>[]>;

const partitionsToFill = 3;

/** Lists the partitions that need no fixture to be listed, so that the generated rows can fall inside them. */
export async function listPartitions(
  project: ProjectDefinition,
  externals: ReadonlyMap<string, ExternalSource>,
  { ask }: ScratchSession,
): Promise<PartitionsByModel> {
  const found: PartitionsByModel = new Map();
  const forTemplate = (cell: Value | undefined) => (Number.isInteger(cell) ? BigInt(Number(cell)) : cell);
  for (const { name, partitions } of allOf(project, 'model')) {
    if (partitions?.resolver !== 'sql' || externals.has(name.toLowerCase())) continue;
    const { result } = await ask(partitions);
    const rows = result?.rows
      .slice(0, partitionsToFill)
      .map((row) =>
        Object.fromEntries(result.columns.map((column, at) => [column.name, forTemplate(row[at])])),
      );
    if (rows?.length) found.set(name, rows);
  }
  return found;
}
