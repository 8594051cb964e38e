// Where a project's data comes from: what needs a fixture, and what the project holds itself.
import {
  allOf,
  callsOf,
  callText,
  driverOf,
  duckdbSyntax,
  exists,
  quoteName,
  soundOne,
  templatesOf,
} from '../../src/index.ts';
import type { Model, ProjectDefinition, Result } from '../../src/index.ts';
import type { Trial } from './workbench.ts';

export interface Edge {
  readonly name: string;
  /** Undefined for a table that is simply there in production. */
  readonly model: Model | undefined;
  /** The first of its rows, if the project makes them by itself. */
  readonly known?: Result | undefined;
  /** How it is reached, for a comment. */
  readonly origin?: string | undefined;
}

export const knownRowLimit = 1000;

const remoteFunction =
  /\b(?:from|join)\s+((?:s3|gcs|url|remote|azureBlobStorage|iceberg|delta|hudi|postgres|mysql|sqlite|mongodb|odbc|jdbc|cluster)\w*)\s*\(/i;
const remoteFile =
  /(?:\b(?:read_\w+|\w+_scan|st_read|glob)\s*\(\s*\[?|\b(?:from|join))\s*['"](\w+:\/\/[^'"]*)/i;

/** By lower-case name. A model that only transforms others is no edge, unless all of its rows are at hand. */
export async function findEdges(project: ProjectDefinition, { ask }: Trial): Promise<Map<string, Edge>> {
  const edges = new Map<string, Edge>();
  const settled = new Map<string, boolean>();
  const setUp = project.resources
    .flatMap(templatesOf)
    .map(({ text }) => text)
    .join('\n');
  const created = [...setUp.matchAll(/\bcreate\b[\w ]*?\b(?:table|view)\s+(?:if not exists\s+)?"?(\w+)/gi)];

  async function needsFixtures(name: string): Promise<boolean> {
    const key = name.toLowerCase();
    if (!settled.has(key)) settled.set(key, false).set(key, await settle(name));
    return settled.get(key) ?? false;
  }

  async function settle(name: string): Promise<boolean> {
    const model = soundOne(project, 'model', name);
    const add = (edge: Pick<Edge, 'known' | 'origin'>) => {
      edges.set(name.toLowerCase(), { name: model?.name ?? name, model, ...edge });
      return !edge.known;
    };
    if (model && !['duckdb', 'clickhouse'].includes(driverOf(project, model.output.connector))) return false;
    if (!model && (exists(project, 'model', name) || /[./]/.test(name))) return false;
    const origin = model && outsideOrigin(model, project);
    if (origin) return add({ origin });
    const upstream: boolean[] = [];
    for (const read of model?.reads ?? []) upstream.push(await needsFixtures(read));
    if (upstream.includes(true)) return true;

    const sql = `SELECT * FROM ${quoteName(model?.output.table ?? name, duckdbSyntax)} LIMIT ${knownRowLimit}`;
    const { result, error } = await ask({
      resolver: 'sql',
      properties: { sql, connector: model?.output.connector },
    });
    if (result) return add({ known: result });
    if (!model)
      return !created.some(([, table]) => table === name) && add({ origin: 'a table that no model makes' });
    return (
      (error.kind === 'unavailable' || error.code === 'missing_data') &&
      add({ origin: 'data that is not in the project' })
    );
  }

  const readers = [...allOf(project, 'metrics_view'), ...allOf(project, 'api')];
  for (const name of [
    ...allOf(project, 'model').map((model) => model.name),
    ...readers.flatMap(({ reads }) => reads),
  ])
    await needsFixtures(name);
  return edges;
}

function outsideOrigin(model: Model, project: ProjectDefinition): string | undefined {
  const { connector, sql, texts } = model.input;
  const isLocal = (name: string) => ['duckdb', 'clickhouse', 'local_file'].includes(driverOf(project, name));
  const paths = [texts.path, texts.uri, texts.url, ...callsOf(model).map((call) => callText(call, 'path'))];
  const remote =
    paths.map((path) => path?.text).find((path) => path?.includes('://')) ??
    remoteFile.exec(sql?.text ?? '')?.[1];
  // An address may hold a password or a signature.
  if (remote) return remote.replace(/\/\/[^/]*@/, '//').replace(/[?\n].*/s, '');

  const connectors = [
    connector,
    ...callsOf(model).flatMap((call) => callText(call, 'connector')?.text ?? []),
  ];
  const readsModels = model.reads.some((name) => exists(project, 'model', name));
  const isOtherServer =
    connector !== model.output.connector && driverOf(project, connector) === 'clickhouse' && !readsModels;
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
