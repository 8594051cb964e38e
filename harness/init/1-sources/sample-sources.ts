import { listOf, SluiceError, type Result, type Value } from '../../../src/base/index.ts';
import { duckdbSyntax, engineOfConnector, parseInstant, quoteName, readProject } from '../../../src/index.ts';
import type { Model, ProjectDefinition } from '../../../src/index.ts';
import { knownRowLimit, type ExternalSource } from './external-source.ts';
import { dayMs, startOfDay } from '../days.ts';
import type { ScratchProject } from '../scratch-project.ts';

/** Sources are read as `rill start` reads them: `dev` overrides tend to read less, and `.env` to suit them. */
const sourceEnvironment = 'dev';

/** Reads the first rows of each source. `now` is the midnight after the latest past time in them. */
export async function sampleSources(
  sources: readonly ExternalSource[],
  scratch: ScratchProject,
): Promise<{ rows: Map<ExternalSource, Result>; now: number | undefined }> {
  const project = await readProject(scratch.folder, { environment: sourceEnvironment, olap: scratch.engine });
  const rows = new Map<ExternalSource, Result>();
  for (const external of sources) rows.set(external, await sampleSource(external, project, scratch));
  const times = [...rows.values()].flatMap((result) =>
    result.columns.flatMap(({ type }, at) =>
      type.kind === 'timestamp' || type.kind === 'date' ? result.rows.map((row) => row[at]) : [],
    ),
  );
  const past = times
    .flatMap((time) => (typeof time === 'string' ? (parseInstant(time) ?? []) : []))
    .filter((time) => time <= Date.now());
  const last = past.reduce((a, b) => Math.max(a, b), 0);
  return { rows, now: last > 0 ? startOfDay(last) + dayMs : undefined };
}

async function sampleSource(
  { name, model }: ExternalSource,
  project: ProjectDefinition,
  scratch: ScratchProject,
): Promise<Result> {
  // A live engine is opened at its own address, read-only, if no model is written to it.
  const resources = project.resources
    .filter(({ kind }) => model ?? kind !== 'model')
    .map((each) => (each.kind === 'model' && each.name === name ? limitToSample(each) : each));
  const connectors = project.resources.flatMap((each) => {
    if (each.kind === 'model')
      return [each.input.connector, each.output.connector, each.partitions?.properties.connector];
    return each.kind === 'connector' ? [each.name] : [];
  });
  const named = connectors.filter((each) => typeof each === 'string');
  const live = [project.olapConnector, 'https', 's3', 'gcs', 'azure', ...named];

  const source = project.resources.flatMap((each) =>
    each.kind === 'metrics_view' && each.source?.name === name ? each.source : [],
  )[0];
  const path = model
    ? [model.output.table]
    : [source?.database, source?.schema, name].filter((part) => part !== undefined);
  const sql = `SELECT * FROM ${path.map((part) => quoteName(part, duckdbSyntax)).join('.')} LIMIT ${knownRowLimit}`;
  const request = {
    resolver: 'sql',
    properties: { sql, connector: model?.output.connector ?? source?.connector },
  };
  const rewrite = (read: ProjectDefinition) => ({ ...read, resources });
  const setup = { environment: sourceEnvironment, live, rewrite, now: undefined, variables: {} };
  const { result, error } = await scratch.withSession(setup, ({ ask }) => ask(request));
  const engine = engineOfConnector(project, request.properties.connector);
  if (result) return engine?.dialect.explodesLists ? withLists(result) : result;
  const message = `"${name}" cannot be sampled: ${error.message}`;
  throw new SluiceError('unavailable', message, { place: error.place, cause: error });
}

/** In a row, a multi-value dimension has one value as plain text, and several as the text of a JSON list. */
function withLists({ columns, rows }: Result): Result {
  const isList = columns.map(
    ({ type }, at) => type.kind === 'string' && rows.some((row) => valuesIn(row[at] ?? null).length > 1),
  );
  return {
    columns: columns.map((column, at) => (isList[at] ? { ...column, type: listOf(column.type) } : column)),
    rows: rows.map((row) => row.map((value, at) => (isList[at] && value !== null ? valuesIn(value) : value))),
  };
}

function valuesIn(cell: Value): Value[] {
  try {
    const parsed: unknown = typeof cell === 'string' && /^\[("|null,)/.test(cell) && JSON.parse(cell);
    return Array.isArray(parsed) && parsed.length > 1 ? (parsed as Value[]) : [cell];
  } catch {
    return [cell];
  }
}

/** Changes the model so that it reads no more than a sample needs. */
function limitToSample(model: Model): Model {
  const { input, partitions } = model;
  const { sql } = input;
  const { post_exec: _after, ...clauses } = model.output.properties;
  const limited = sql && {
    ...sql,
    text: `SELECT * FROM (${sql.text.replace(/[\s;]+$/, '')}\n) AS sampled LIMIT ${knownRowLimit}`,
  };
  const one =
    partitions?.resolver === 'glob' ? { last: 1 } : partitions?.resolver === 'sql' ? { limit: 1 } : {};
  return {
    ...model,
    // `post_exec` is dropped because it may change the source, for example by clearing a queue.
    input: { ...input, sql: limited, postExec: undefined },
    output: { ...model.output, properties: clauses },
    stage: undefined,
    partitions: partitions && { ...partitions, properties: { ...partitions.properties, ...one } },
    retry: { ...model.retry, attempts: 1 },
    tests: [],
  };
}
