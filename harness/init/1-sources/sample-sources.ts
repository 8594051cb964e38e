import { SluiceError, isTimeType, type Result } from '../../../src/base/index.ts';
import { duckdbSyntax, parseInstant, quoteName, readProject, allOf } from '../../../src/index.ts';
import type { ProjectDefinition } from '../../../src/index.ts';
import { knownRowLimit, type ExternalSource } from './external-sources.ts';
import { dayMs, startOfDay } from '../days.ts';
import type { ScratchProject } from '../scratch-project.ts';
import { limitedToSample, withoutModels } from './sample-overlay.ts';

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
    result.columns.flatMap(({ type }, at) => (isTimeType(type) ? result.rows.map((row) => row[at]) : [])),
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
  const inDev = allOf(project, 'model').find((each) => each.name === name);
  const overlay = model ? inDev && (await limitedToSample(inDev, scratch.folder)) : withoutModels(project);
  const setup = {
    environment: sourceEnvironment,
    live,
    overlay: overlay ?? {},
    now: undefined,
    variables: {},
  };
  const { result, error } = await scratch.withSession(setup, ({ ask }) => ask(request));
  if (result) return result;
  // The lines of an overlaid file are not the user's.
  const place = error.place && error.place.path in setup.overlay ? inDev?.place : error.place;
  throw new SluiceError('unavailable', `"${name}" cannot be sampled: ${error.message}`, {
    place,
    cause: error,
  });
}
