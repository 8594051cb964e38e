// The definitions that take the place of the project's connectors, and of the models that have fixtures.
import { SluiceError, type Result } from '../../../../src/base/index.ts';
import {
  allOf,
  fixtureFailure,
  isEngineName,
  Redaction,
  renderProperties,
  settingsFromVariables,
  systemClock,
  withRootCredentials,
  type EngineName,
  type ProjectDefinition,
} from '../../../../src/index.ts';
import { unaskedEngines } from '../../servers/servers.ts';
import { UnsupportedError, type TargetOptions } from '../../target.ts';
import { enginesOnRill, type BindingContext, type BoundDatabase } from '../engines.ts';
import { withConfinedScripts } from './connector-scripts.ts';
import { isSettingsFile, type ProjectPart } from './project-parts.ts';
import type { ProjectState } from './project-state.ts';

interface StoredFixture {
  readonly name: string;
  readonly rows: Result;
  readonly database: BoundDatabase;
  readonly sql: string | undefined;
}

/** It owns the databases that the connectors are bound to, and must be closed. */
export class StandIns {
  /** Hides the secrets that Rill is given, and the names that differ in every run. */
  readonly redaction = new Redaction();
  /** Each fixture's rows as they were last stored, by the id of its part. */
  readonly stored = new Map<string, StoredFixture>();
  readonly #context: BindingContext;
  readonly #chosenEngines: TargetOptions['connectors'];
  readonly #databases = new Map<string, Promise<BoundDatabase>>();

  constructor(context: BindingContext, chosenEngines: TargetOptions['connectors']) {
    this.#context = context;
    this.#chosenEngines = chosenEngines;
  }

  /** Undefined for a part that Rill gets as it is, and null for one that needs no file. A fixture's connector must have had its turn. */
  async definitionOf(state: ProjectState, part: ProjectPart): Promise<object | null | undefined> {
    if (part.fixture) return this.#fixture(state, part, part.fixture);
    return part.kind === 'connector' ? this.#connector(state, part) : undefined;
  }

  /** The secrets that a model of a live connector names. They become variables, which any template can read. */
  secretsFor(
    { isolation, secrets }: ProjectState,
    { resource, fixture }: ProjectPart,
  ): Record<string, string> {
    if (fixture || resource?.kind !== 'model' || !isolation.isLive(resource.input.connector)) return {};
    const named = new Set(resource.variables.map((name) => name.toLowerCase()));
    const used = Object.fromEntries(
      Object.entries(secrets).filter(([name]) => named.has(name.toLowerCase())),
    );
    this.redaction.hideSecretsIn(used);
    return used;
  }

  /** Drops the tables of the fixtures that a step has removed. */
  async dropRemoved({ graph }: ProjectState): Promise<void> {
    for (const [id, { name, database }] of this.stored) {
      if (!database.drop || graph.find('model', name)?.fixture) continue;
      this.stored.delete(id);
      await database.drop(name);
    }
  }

  /** Gives the databases that were left behind on request. */
  async close(): Promise<string[]> {
    const closed = [...this.#databases.values()].map(async (each) => (await each.catch(() => {}))?.close());
    return (await Promise.all(closed)).filter((place) => place !== undefined);
  }

  /** The model is a view of rows that lie outside the project, so new rows change no model's definition. */
  async #fixture({ graph }: ProjectState, part: ProjectPart, rows: Result): Promise<object | null> {
    const output = part.resource?.kind === 'model' ? part.resource.output : undefined;
    const { id, name: connector } = graph.connector(output?.connector);
    let stored = this.stored.get(part.id);
    if (stored?.rows !== rows) {
      const database = await this.#databases.get(id);
      if (!database) throw new SluiceError('project', `the connector "${connector}" cannot hold a fixture`);
      const sql = await database
        .store(part.name, rows, keyColumns(graph.definition, rows))
        .catch((error: unknown) => Promise.reject(fixtureFailure(part.name, rows, error)));
      stored = { name: part.name, rows, database, sql };
      this.stored.set(part.id, stored);
    }
    if (stored.sql === undefined) return null;
    const table = output && (output.tableInRill ?? output.table) !== part.name ? output.table : undefined;
    // Each setting is spelt out, since `rill.yaml` may have other defaults for models.
    const hasHooks = [...graph.texts].some(([path, text]) => isSettingsFile(path) && text.includes('_exec'));
    const model = {
      type: 'model',
      connector,
      sql: stored.sql,
      incremental: false,
      change_mode: 'reset',
      ...(hasHooks && { pre_exec: '', post_exec: '' }),
    };
    if (output?.type !== 'DICTIONARY') return { ...model, materialize: false, output: { connector, table } };
    return {
      ...model,
      output: { connector, table, type: output.type, primary_key: output.properties.primary_key?.text },
    };
  }

  async #connector(state: ProjectState, part: ProjectPart): Promise<object | undefined> {
    const { graph, isolation } = state;
    const driver = graph.driverOf(part.name);
    const isLive = isolation.isLive(part.name);
    const isUnreadable = !part.resource && part.paths.length > 0;
    if (isUnreadable || !(isLive || isEngineName(driver))) return undefined;

    const settings = withConfinedScripts(this.#settingsOf(state, part), {
      isLive,
      files: [...state.setup.files.keys()],
      folder: this.#context.folder,
    });
    if (!isEngineName(driver)) return { type: 'connector', driver, ...settings };
    // A test never writes to the project's own database, even if it is live.
    const holdsModels = allOf(graph.definition, 'model').some(
      ({ output }) => graph.connector(output.connector).id === part.id,
    );
    if (isLive && !holdsModels && ['dsn', 'host', 'path', 'attach'].some((key) => key in settings))
      return { type: 'connector', driver, ...settings, mode: 'read' };

    const kept = Object.entries(settings).filter(([key]) => enginesOnRill[driver].keptSettings.includes(key));
    const bound = { ...Object.fromEntries(kept), ...(await this.#bind(state, part, driver)).settings };
    const needsNoFile = !part.resource && Object.keys(bound).length === 0;
    return needsNoFile ? undefined : { type: 'connector', driver, ...bound };
  }

  /** Every template sees Rill's variables, so a live connector gets its secrets already filled in. */
  #settingsOf(
    { setup, graph, isolation, secrets }: ProjectState,
    { name, resource }: ProjectPart,
  ): Record<string, unknown> {
    const isLive = isolation.isLive(name);
    const variables = { ...graph.definition.variables, ...(isLive && secrets) };
    const context = { environment: setup.environment, variables, clock: systemClock, strict: isLive };
    const rendered =
      resource?.kind === 'connector' && renderProperties({ ...resource, values: resource.settings }, context);
    const own = { ...rendered, ...settingsFromVariables(name, variables) };
    if (!isLive) return own;
    const settings = withRootCredentials(name, own, variables, true);
    for (const values of [secrets, settings]) this.redaction.hideSecretsIn(values);
    return settings;
  }

  async #bind(
    { setup }: ProjectState,
    { id, name }: ProjectPart,
    driver: EngineName,
  ): Promise<BoundDatabase> {
    if (setup.engine === undefined && this.#chosenEngines?.includes(driver) === false)
      throw new UnsupportedError(`it needs ${driver}, which is not among the chosen connectors`);
    if (unaskedEngines(setup.engine, { connectors: this.#chosenEngines }).includes(driver))
      throw new UnsupportedError(`it needs ${driver}, which neither the suite nor --connector names`);
    const engine = enginesOnRill[driver];
    const binding = this.#databases.get(id) ?? engine.bind(this.#context);
    this.#databases.set(id, binding);
    const database = await binding;
    if (database.name) this.redaction.replace(database.name, engine.defaultDatabase ?? name);
    return database;
  }
}

/** The fixture's columns that hold no NULL, and that the `output` of some model names. */
function keyColumns(project: ProjectDefinition, { columns, rows }: Result): string[] {
  const clauses = allOf(project, 'model').flatMap(({ output }) => [
    ...output.uniqueKey,
    output.partitionBy,
    ...Object.entries(output.properties).map(([key, { text }]) => (key === 'columns' ? '' : text)),
  ]);
  const words = new Set(clauses.join(' ').split(/\W+/));
  return columns.flatMap(({ name }, index) =>
    words.has(name) && rows.every((row) => row[index] !== null) ? name : [],
  );
}
