// Runs steps 1 to 6 of `init`, each of which has a folder beside this file.
import type { SluiceError } from '../../src/base/index.ts';
import { systemClock, type EngineName } from '../../src/index.ts';
import { findExternalSources, listPartitions } from './1-sources/external-sources.ts';
import { sampleSources } from './1-sources/sample-sources.ts';
import { chooseNow, guessVariables } from './1-sources/clock-and-variables.ts';
import { analyzeProject } from './2-analysis/analyze-project.ts';
import { SourceTable } from './2-analysis/source-table.ts';
import { strangerTo } from './2-analysis/test-users.ts';
import { generateRows } from './3-rows/generate-rows.ts';
import { asDictionaryIfNeeded, outsideRollups, rollupFixture } from './4-fixtures/build-fixture.ts';
import type { GeneratedFixture } from './4-fixtures/build-fixture.ts';
import { inventedFixture } from './4-fixtures/table-rows.ts';
import { sampledFixture } from './4-fixtures/sampled-fixture.ts';
import type { TestSection } from './5-tests/generated-test.ts';
import { generateTests, withDistinctNames } from './5-tests/generate-tests.ts';
import { skipRandomAnswers, withRepairs } from './6-repair/repair-columns.ts';
import { environment, type ScratchProject } from './scratch-project.ts';

export interface SuitePlan {
  readonly engine: EngineName;
  readonly now: number;
  readonly variables: Readonly<Record<string, string>>;
  readonly fixtures: readonly GeneratedFixture[];
  readonly sections: readonly TestSection[];
  /** The models whose SQL could not be followed. */
  readonly unreadModels: readonly string[];
  /** The first error of each resource that does not parse, and so has no tests. */
  readonly broken: readonly SluiceError[];
}

/** With `sample`, the sources connect, and the fixtures hold real rows in place of generated ones. */
export async function planSuite(scratch: ScratchProject, sample: boolean): Promise<SuitePlan> {
  const { project, engine } = scratch;

  // Step 1 finds the tables that need a fixture.
  const initial = { now: chooseNow(project), variables: guessVariables(project.resources, project) };
  const { externals, partitions } = await scratch.withSession(initial, async (session) => {
    // An engine that cannot start must not look like data that is missing.
    const { error } = await session.ask({ resolver: 'sql', properties: { sql: 'SELECT 1' } });
    if (error) throw error;
    const found = await findExternalSources(project, session);
    return { externals: found, partitions: await listPartitions(project, found, session) };
  });
  const rollups = outsideRollups(externals, scratch);
  const outside = [...externals.values()].filter(({ knownRows }) => !knownRows);
  const sources = outside.filter((external) => !rollups.has(external));
  const replaced = new Set(outside.map(({ name }) => name));
  const built = project.resources.filter(({ kind, name }) => kind !== 'model' || !replaced.has(name));
  const variables = guessVariables(built, project);
  const samples = sample ? await sampleSources(sources, scratch) : undefined;
  const now = samples?.now ?? initial.now;
  for (const [external, knownRows] of samples?.rows ?? [])
    externals.set(external.name.toLowerCase(), { ...external, knownRows });

  // Step 2 learns from the project's SQL which columns those tables have.
  const clock = { ...systemClock, now: () => now, frozen: true };
  const templates = { environment, clock, variables: { ...project.variables, ...variables } };
  const analysis = await analyzeProject({ project, externals, partitions, templates });
  const tableOf = new Map(
    sources.map((external) => [
      external,
      analysis.tables.get(external.name.toLowerCase()) ?? new SourceTable(external.name),
    ]),
  );
  const generatedTables = sample ? [] : [...tableOf.values()];
  for (const table of generatedTables) if (table.fields.size === 0) table.field('id');
  const users = [...analysis.filtersByUser.keys()];

  // Steps 3 to 5 make rows, fixtures and tests. Step 6 repeats them until the engine accepts the columns.
  const best = await withRepairs(generatedTables, async (withRejectedRows) => {
    const generated = generateRows(analysis, now, withRejectedRows);
    const fixtures = [...tableOf].map(([external, table]) => {
      const fixture = sample
        ? sampledFixture(external, table, analysis, generated, now, scratch)
        : inventedFixture(external, table, generatedTables, generated, scratch);
      return asDictionaryIfNeeded(fixture, external, table, scratch);
    });
    const setup = () => ({
      now,
      variables,
      fixtures: Object.fromEntries(fixtures.map(({ name, result }) => [name, result])),
      overlay: Object.fromEntries(fixtures.flatMap(({ files }) => Object.entries(files))),
    });
    for (const [external, base] of rollups)
      fixtures.push(
        ...(await scratch.withSession(setup(), (session) => rollupFixture(external, base, session, scratch))),
      );
    const generate = () =>
      scratch.withSession(setup(), (session) =>
        generateTests(
          { ...session, project, analysis, generated, users, stranger: strangerTo(users) },
          replaced,
        ),
      );
    return { fixtures, sections: await generate(), generate };
  });
  const sections = withDistinctNames(await skipRandomAnswers(best.sections, project, best.generate));
  const broken = project.broken.flatMap(({ errors }) => errors.slice(0, 1));
  return {
    engine,
    now,
    variables,
    fixtures: best.fixtures,
    sections,
    unreadModels: analysis.unreadModels,
    broken,
  };
}
