import {
  duckdbSyntax,
  messageOf,
  parseInstant,
  quoteName,
  readProject,
  Runtime,
  SluiceError,
  systemClock,
} from '../../src/index.ts';
import type { Model, ProjectDefinition, Result, Row } from '../../src/index.ts';
import { knownRowLimit, type Edge } from './edges.ts';
import { fixtureOf, type Fixture } from './fixture.ts';
import { groupsFor } from './rows/groups.ts';
import { joined, poolFor } from './rows/known-rows.ts';
import { dayMs } from './rows/made-up.ts';
import type { World } from './rows/world.ts';
import type { Table } from './usage/table.ts';
import type { Usage } from './usage/usage.ts';
import type { Workbench } from './workbench.ts';

/** As `rill start` would: a project's `dev` overrides tend to read less, and its `.env` to suit them. */
const sourceEnvironment = 'dev';
const minRows = 10;

/** The first rows of each source, and a time just past the last of them. Throws if one cannot be read. */
export async function readSources(
  sources: readonly Edge[],
  secrets: Readonly<Record<string, string>>,
  bench: Workbench,
): Promise<{ rows: Map<Edge, Result>; now: number | undefined }> {
  const project = await readProject(bench.path, { environment: sourceEnvironment, olap: bench.engine });
  const rows = new Map<Edge, Result>();
  for (const edge of sources) rows.set(edge, await readSource(edge, project, secrets, bench));
  const times = [...rows.values()].flatMap((result) =>
    result.columns.flatMap(({ type }, at) =>
      type.kind === 'timestamp' || type.kind === 'date' ? result.rows.map((row) => row[at]) : [],
    ),
  );
  const past = times
    .flatMap((time) => (typeof time === 'string' ? (parseInstant(time) ?? []) : []))
    .filter((time) => time <= systemClock.now());
  const last = past.reduce((a, b) => Math.max(a, b), 0);
  return { rows, now: last > 0 ? last - (last % dayMs) + dayMs : undefined };
}

async function readSource(
  { name, model }: Edge,
  project: ProjectDefinition,
  secrets: Readonly<Record<string, string>>,
  bench: Workbench,
): Promise<Result> {
  // A live engine is opened at its own address, read-only, if no model is written to it.
  const resources = project.resources
    .filter(({ kind }) => model ?? kind !== 'model')
    .map((each) => (each.kind === 'model' && each.name === name ? cutShort(each) : each));
  const users = project.resources.flatMap((each) => {
    if (each.kind === 'model')
      return [each.input.connector, each.output.connector, each.partitions?.properties.connector];
    return each.kind === 'connector' ? [each.name] : [];
  });
  const live = [
    project.olapConnector,
    'https',
    's3',
    'gcs',
    'azure',
    ...users.filter((each) => typeof each === 'string'),
  ];
  const { sandbox } = bench.optionsFor({ now: 0, variables: {} });
  const options = { environment: sourceEnvironment, sandbox: { ...sandbox, live, secrets } };
  const runtime = new Runtime(bench.path, options, { ...project, resources });

  const source = project.resources.flatMap((each) =>
    each.kind === 'metrics_view' && each.source?.name === name ? each.source : [],
  )[0];
  const path = model
    ? [model.output.table]
    : [source?.database, source?.schema, name].filter((part) => part !== undefined);
  const sql = `SELECT * FROM ${path.map((part) => quoteName(part, duckdbSyntax)).join('.')} LIMIT ${knownRowLimit}`;
  try {
    return await runtime.resolve({
      resolver: 'sql',
      properties: { sql, connector: model?.output.connector ?? source?.connector },
    });
  } catch (error) {
    const place = error instanceof SluiceError ? error.place : undefined;
    throw new SluiceError('unavailable', `"${name}" cannot be sampled: ${messageOf(error)}`, {
      place,
      cause: error,
    });
  } finally {
    await runtime.close();
  }
}

/** The model, reading no more than a sample needs. */
function cutShort(model: Model): Model {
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
    // What follows the read may change the source, as in clearing a queue.
    input: { ...input, sql: limited, postExec: undefined },
    output: { ...model.output, properties: clauses },
    stage: undefined,
    partitions: partitions && { ...partitions, properties: { ...partitions.properties, ...one } },
    retry: { ...model.retry, attempts: 1 },
    tests: [],
  };
}

/** A few of the rows that were read: some for each user, and those that they join. Only the columns in use. */
export function sampledFixture(
  edge: Edge,
  table: Table,
  usage: Usage,
  { domains }: World,
  now: number,
  bench: Workbench,
): Fixture {
  const { columns = [], rows = [] } = table.known ?? {};
  const { regular, strays } = groupsFor(usage, domains, now);
  const wanted = [...regular, ...strays].flat();
  const turns = Math.max(minRows, wanted.length);
  const chosen = new Set<Row>();
  for (let turn = 0; turn < turns; turn++) {
    const pool = poolFor(wanted[turn] ?? [], domains);
    for (const each of [...pool.keys()].sort((a, b) => Number(b.leads) - Number(a.leads))) {
      const left = pool.get(each) ?? [];
      // Spread over what is left, since neighbours are alike.
      const row = left[left.length > turns ? Math.floor((turn * left.length) / turns) : turn % left.length];
      if (row) joined(pool.set(each, [row]), domains);
      if (row && each === table) chosen.add(row);
    }
  }
  const isWhole = usage.unread.length > 0 || table.slots.size === 0;
  const kept = columns.flatMap((column, at) =>
    isWhole || table.slots.has(column.name.toLowerCase()) ? [{ column, at }] : [],
  );
  const picked = chosen.size > 0 ? rows.filter((row) => chosen.has(row)) : rows.slice(0, minRows);
  const result = {
    columns: kept.map(({ column }) => column),
    rows: picked.map((row) => kept.map(({ at }) => row[at] ?? null)),
  };
  return fixtureOf(
    edge,
    result,
    `Real rows from ${edge.origin}. Remove what must not be committed.`,
    new Map(),
    bench,
  );
}
