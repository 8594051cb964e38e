import { allOf, loadSqlParser, type Model, type SluiceError, type SqlParser } from '../../src/index.ts';
import type { EngineName } from '../suite/engine-names.ts';
import { testClock } from '../targets/builtin/sandbox.ts';
import { withoutChance } from './chance.ts';
import { findEdges, type Edge } from './edges.ts';
import { asDictionary, type Fixture } from './fixture.ts';
import { madeUpFixtures, outsideRollups, rollupFixture } from './made-up-fixtures.ts';
import { repair } from './repair.ts';
import { makeWorld } from './rows/world.ts';
import { readSources, sampledFixture } from './sample.ts';
import { chooseNow, guessVariables } from './staging.ts';
import type { Section } from './tests/draft.ts';
import { draftSections } from './tests/sections.ts';
import { studyProject } from './usage/study.ts';
import { Table } from './usage/table.ts';
import type { StudySetting, Usage } from './usage/usage.ts';
import { inventUsers, mockUsersOf, strangerTo } from './users.ts';
import { environment, type Staging, type Trial, type Workbench } from './workbench.ts';

/** A first suite, as data. */
export interface Plan extends Pick<Staging, 'now' | 'variables'> {
  readonly engine: EngineName;
  readonly fixtures: readonly Fixture[];
  readonly sections: readonly Section[];
  /** The models whose SQL could not be followed. */
  readonly unread: readonly string[];
  /** The first error of each resource that does not parse, and so has no tests. */
  readonly broken: readonly SluiceError[];
}

const partitionsToFill = 3;

/** `secrets` lets the sources connect, and the fixtures are then samples of them. */
export async function planSuite(
  bench: Workbench,
  secrets: Readonly<Record<string, string>> | undefined,
): Promise<Plan> {
  const { project, engine } = bench;
  const draft = { now: chooseNow(project), variables: guessVariables(project.resources, project) };
  const { edges, partitions } = await bench.attempt(draft, async (trial) => {
    // An engine that cannot start must not look like data that is missing.
    const { error } = await trial.ask({ resolver: 'sql', properties: { sql: 'SELECT 1' } });
    if (error) throw error;
    const found = await findEdges(project, trial);
    return { edges: found, partitions: await ownPartitions(allOf(project, 'model'), found, trial) };
  });
  const rollups = outsideRollups(edges, bench);
  const outside = [...edges.values()].filter(({ known }) => !known);
  const sources = outside.filter((edge) => !rollups.has(edge));
  const standIns = new Set(outside.map(({ name }) => name));
  const built = project.resources.filter(({ kind, name }) => kind !== 'model' || !standIns.has(name));
  const variables = guessVariables(built, project);

  const samples = secrets && (await readSources(sources, secrets, bench));
  const now = samples?.now ?? draft.now;
  for (const [edge, known] of samples?.rows ?? []) edges.set(edge.name.toLowerCase(), { ...edge, known });
  const templates = { environment, clock: testClock(now), variables: { ...project.variables, ...variables } };
  const usage = await withParser((parser) => study({ project, edges, partitions, templates, parser }));
  const tables = sources.map(
    (edge) => [edge, usage.tables.get(edge.name.toLowerCase()) ?? new Table(edge.name)] as const,
  );
  for (const [, table] of tables) if (table.slots.size === 0 && !samples) table.slot('id');

  const best = await repair(samples ? [] : tables.map(([, table]) => table), async (withStrays) => {
    const world = makeWorld(usage, now, withStrays);
    const plain = samples
      ? tables.map(([edge, table]) => sampledFixture(edge, table, usage, world, now, bench))
      : madeUpFixtures(tables, world, bench);
    const fixtures = plain.map((fixture, at) => {
      const [edge, { key } = {}] = tables[at] ?? [];
      return engine === 'clickhouse' && edge && !edge.model && key
        ? asDictionary(fixture, edge, key.name)
        : fixture;
    });
    const staging = (): Staging => ({
      now,
      variables,
      fixtures: Object.fromEntries(fixtures.map(({ name, result }) => [name, result])),
      files: Object.fromEntries(fixtures.flatMap(({ files }) => Object.entries(files))),
    });
    for (const [edge, base] of rollups)
      fixtures.push(...(await bench.attempt(staging(), (trial) => rollupFixture(edge, base, trial, bench))));
    const users = [...usage.byUser.keys()];
    const draftAll = () =>
      bench.attempt(staging(), (trial) =>
        draftSections({ ...trial, project, usage, world, users, stranger: strangerTo(users) }, standIns),
      );
    const sections = await draftAll();
    const errors = sections.flatMap(({ tests }) =>
      tests.flatMap(
        ({ error, failures }) => failures ?? (error && error.kind !== 'unavailable' ? error.message : []),
      ),
    );
    return { fixtures, sections, draftAll, failures: [...new Set(errors)] };
  });
  return {
    engine,
    now,
    variables,
    fixtures: best.fixtures,
    sections: await withoutChance(best.sections, project, best.draftAll),
    unread: usage.unread,
    broken: project.broken.flatMap(({ errors }) => errors.slice(0, 1)),
  };
}

/** The first pass learns what is certain. The second then guesses less, and knows the users that are needed. */
async function study(setting: Omit<StudySetting, 'users' | 'guessing'>): Promise<Usage> {
  const tables = new Map([...setting.edges].map(([key, { name, known }]) => [key, new Table(name, known)]));
  const mocks = mockUsersOf(setting.project);
  const first = await studyProject({ ...setting, users: mocks, guessing: false }, tables);
  const users = [...mocks, ...inventUsers(setting.project, first.attributes)];
  await studyProject({ ...setting, users, guessing: true }, tables);
  // A source's own query and a UNION's other side are read before the last columns turn up.
  return studyProject({ ...setting, users, guessing: true }, tables);
}

async function withParser<T>(work: (parser: SqlParser) => Promise<T>): Promise<T> {
  const parser = await (await loadSqlParser()).openSqlParser();
  try {
    return await work(parser);
  } finally {
    parser.close();
  }
}

/** The first partitions of each model that can list them without a fixture, so that rows can be made to lie in them. */
async function ownPartitions(
  models: readonly Model[],
  edges: ReadonlyMap<string, Edge>,
  { ask }: Trial,
): Promise<StudySetting['partitions']> {
  const found = new Map<string, Record<string, unknown>[]>();
  for (const { name, partitions } of models) {
    if (partitions?.resolver !== 'sql' || edges.has(name.toLowerCase())) continue;
    const { result } = await ask(partitions);
    const rows = result?.rows
      .slice(0, partitionsToFill)
      .map((row) =>
        Object.fromEntries(
          result.columns.map((column, at) => [
            column.name,
            Number.isInteger(row[at]) ? BigInt(Number(row[at])) : row[at],
          ]),
        ),
      );
    if (rows?.length) found.set(name, rows);
  }
  return found;
}
