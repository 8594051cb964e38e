// Runs steps 1 to 6 of `init`, each of which has a folder beside this file.
import { SluiceError } from '../../src/base/index.ts';
import { allOf, systemClock, type EngineName, type Model, type Resource } from '../../src/index.ts';
import type { ExternalSource } from './1-sources/external-source.ts';
import { findExternalSources } from './1-sources/external-sources.ts';
import { listPartitions } from './1-sources/partitions.ts';
import { sampleSources } from './1-sources/sample-sources.ts';
import { chooseNow, failureVariables, guessVariables } from './1-sources/clock-and-variables.ts';
import type { StrayFile } from './1-sources/stray-files.ts';
import { analyzeProject } from './2-analysis/analyze-project.ts';
import { SourceTable } from './2-analysis/source-table.ts';
import { asDeclaredIn, strangerTo } from './2-analysis/test-users.ts';
import { generateRows } from './3-rows/generate-rows.ts';
import { asDictionaryIfNeeded, outsideRollups, rollupFixture } from './4-fixtures/build-fixture.ts';
import type { GeneratedFixture } from './4-fixtures/build-fixture.ts';
import { addedColumns, inventedFixture, withFixtures } from './4-fixtures/invented-fixture.ts';
import { sampledFixture } from './4-fixtures/sampled-fixture.ts';
import { attributesBehind, faultsIn, guessesBehind, toleratedIn } from './5-tests/faults.ts';
import type { TestSection } from './5-tests/generated-test.ts';
import { generateTests, withDistinctNames } from './5-tests/generate-tests.ts';
import { missingTests } from './5-tests/missing-tests.ts';
import { skipRandomAnswers, withRepairs } from './6-repair/repair-columns.ts';
import { findUnrunnable } from './6-repair/unrunnable-models.ts';
import { existingFixture } from './existing-suite.ts';
import type { ScratchProject } from './scratch-project.ts';

/** A first suite, or what an existing suite lacks. */
export interface SuitePlan {
  readonly engine: EngineName;
  readonly environment: string;
  readonly now: number;
  /** The variables that the project reads, and that had to be guessed. */
  readonly variables: Readonly<Record<string, string>>;
  /** For a new suite, the variables that decide whether a failed data test or partition is only a warning. */
  readonly warnsOnFailure: Readonly<Record<string, string>>;
  /** The data tests and partitions that fail on the fixtures, and that the suite takes as warnings. */
  readonly tolerated: readonly SluiceError[];
  readonly fixtures: readonly GeneratedFixture[];
  readonly sections: readonly TestSection[];
  /** The models whose SQL could not be followed. */
  readonly unreadModels: readonly string[];
  /** What is wrong with the project, and makes tests fail. */
  readonly faults: readonly SluiceError[];
  /** What was made up, and may be the true cause of those faults. */
  readonly suspects: readonly string[];
  readonly strays: readonly StrayFile[];
  /** The models whose SQL cannot run here, and which a fixture replaces whole, each with the reason. */
  readonly unrunnable: ReadonlyMap<Model, SluiceError>;
}

/** With `sample`, the sources connect, and the fixtures hold real rows in place of generated ones. */
export async function planSuite(
  scratch: ScratchProject,
  sample: boolean,
  unrunnable: SuitePlan['unrunnable'] = new Map(),
): Promise<SuitePlan> {
  const { project, engine, environment, existing, strays } = scratch;
  const given = existing?.setup;

  // Step 1 finds the tables that need a fixture.
  const initial = {
    now: given?.now ?? chooseNow(project),
    variables: { ...guessVariables(project.resources, project), ...given?.variables },
  };
  // A sample holds what a model gives, and a rollup that is made outside must agree with its base.
  const rollupTables = allOf(project, 'metrics_view').flatMap((view) =>
    view.rollups.map(({ source }) => source.name),
  );
  const isReplaced = (reader: Resource) =>
    sample || (reader.kind === 'model' && (unrunnable.has(reader) || rollupTables.includes(reader.name)));
  const { externals, partitions } = await scratch.withSession(initial, async (session) => {
    // An engine that cannot start must not look like data that is missing.
    const { error } = await session.ask({ resolver: 'sql', properties: { sql: 'SELECT 1' } });
    if (error) throw error;
    const found = await findExternalSources(scratch, session, initial.variables, isReplaced);
    return { externals: found, partitions: await listPartitions(project, found, session) };
  });
  const rollups = outsideRollups(externals, scratch);
  const outside = [...externals.values()].filter(({ knownRows }) => !knownRows);
  const sources = outside.filter((external) => !rollups.has(external));
  const replaced = new Set(outside.map(({ name }) => name));
  const built = project.resources.filter(({ kind, name }) => kind !== 'model' || !replaced.has(name));
  const variables = { ...guessVariables(built, project), ...given?.variables };
  const samples = sample ? await sampleSources(sources, scratch) : undefined;
  const now = samples?.now ?? initial.now;
  for (const [external, knownRows] of samples?.rows ?? [])
    externals.set(external.name.toLowerCase(), { ...external, knownRows });

  // Step 2 learns from the project's SQL which columns those tables have.
  const clock = { ...systemClock, now: () => now, frozen: true };
  const templates = { environment, clock, variables: { ...project.variables, ...variables } };
  const analysis = await analyzeProject({ project, externals, partitions, templates }, existing?.users);
  const tableOf = new Map(
    sources.map((external) => [
      external,
      analysis.tables.get(external.name.toLowerCase()) ?? new SourceTable(external.name),
    ]),
  );
  const generatedTables = sample ? [] : [...tableOf.values()];
  for (const table of generatedTables) if (table.fields.size === 0 && !table.knownRows) table.field('id');
  const users = [...analysis.filtersByUser.keys()];
  const callers = { users, stranger: asDeclaredIn(existing?.users, strangerTo(users)) };

  // Steps 3 to 5 make rows, fixtures and tests. Step 6 repeats them until the engine accepts the columns.
  const best = await withRepairs(generatedTables, async (withRejectedRows) => {
    const generated = generateRows(analysis, now, withRejectedRows);
    const fixtures = [...tableOf].flatMap(([external, table]) => {
      if (external.existingRows)
        return addedColumns(
          existingFixture(existing, external.name)?.name ?? `${external.name}_rows`,
          table,
          generated,
        );
      const fixture = sample
        ? sampledFixture(external, table, analysis, generated, now, scratch)
        : inventedFixture(external, table, generatedTables, generated, scratch);
      return asDictionaryIfNeeded(fixture, external, table, scratch);
    });
    const setup = () => ({
      now,
      variables: { ...variables, ...(!existing && failureVariables(project, () => true)) },
      fixtures: withFixtures(given?.fixtures ?? {}, fixtures),
      overlay: Object.fromEntries(fixtures.flatMap(({ files }) => Object.entries(files))),
    });
    for (const [external, base] of rollups)
      fixtures.push(
        ...(await scratch.withSession(setup(), (session) => rollupFixture(external, base, session, scratch))),
      );
    const context = { ...callers, project, analysis, generated, strays: strays.map(({ path }) => path) };
    const generate = () =>
      scratch.withSession(setup(), (session) => generateTests({ ...session, ...context }, replaced));
    return { fixtures, sections: await generate(), generate, setup: setup() };
  });

  // Where the fixtures at a model's reads prove to be of no use, the steps start over with one for all of it.
  const atReads = sources.filter(({ existingRows }) => !existingRows);
  const modelsReading = ({ readers = [] }: ExternalSource) => readers.filter((each) => each.kind === 'model');
  const readers = new Set(atReads.flatMap(modelsReading));
  const hasFailed = best.sections.some(({ tests }) => tests.some(({ error }) => error));
  const found =
    hasFailed && readers.size > 0
      ? await scratch.withSession(best.setup, (session) => findUnrunnable(readers, project, session))
      : new Map<Model, SluiceError>();
  for (const source of atReads)
    if (!best.fixtures.some(({ name }) => name === source.name))
      for (const model of modelsReading(source))
        found.set(model, new SluiceError('unavailable', 'it reads columns that only a model can make'));
  if (found.size > 0) return planSuite(scratch, sample, new Map([...unrunnable, ...found]));

  const noReads = new SluiceError('unavailable', 'no file or table that it reads could be made out');
  const unfollowed = atReads.flatMap(({ model }) => (model?.input.sql && !isReplaced(model) ? [model] : []));
  const all = withDistinctNames(await skipRandomAnswers(best.sections, project, best.generate));
  // Where no row was made up, a failed data test is the project's own.
  const hasFixtures = best.fixtures.length > 0;
  const warned = existing ? [] : toleratedIn(all);
  const tolerated = hasFixtures ? warned : [];
  const allowed = existing?.suite.cases.flatMap(({ allowedDifferences }) => allowedDifferences) ?? [];
  const faults = [...faultsIn(all, allowed), ...(hasFixtures ? [] : warned)];
  const guessed = Object.keys(variables).filter((name) => given?.variables[name] === undefined);
  return {
    engine,
    environment,
    now,
    variables,
    warnsOnFailure: existing
      ? {}
      : failureVariables(project, (code) => tolerated.some((each) => each.code === code)),
    tolerated,
    fixtures: best.fixtures,
    sections: existing ? missingTests(all, existing) : all,
    unreadModels: analysis.unreadModels,
    faults,
    suspects: [...attributesBehind(all), ...guessesBehind(faults, project, guessed, hasFixtures)],
    strays,
    unrunnable: new Map([...unrunnable, ...unfollowed.map((model) => [model, noReads] as const)]),
  };
}
