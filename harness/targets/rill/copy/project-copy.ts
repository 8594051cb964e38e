import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import { stringify } from 'yaml';
import { SluiceError, type Result } from '../../../../src/base/index.ts';
import {
  allOf,
  isEngineName,
  Redaction,
  renderProperties,
  settingsFromVariables,
} from '../../../../src/index.ts';
import { systemClock, type EngineName } from '../../../../src/index.ts';
import { ProjectFolder } from '../../../suite/project-folder.ts';
import type { ProjectFile } from '../../../suite/suite.ts';
import type { NetworkServers } from '../../servers/network-servers.ts';
import { UnsupportedError, type SessionSetup, type TargetOptions } from '../../target.ts';
import { enginesOnRill, type BoundDatabase } from '../engines.ts';
import { originOf, type ProjectState } from './project-state.ts';
import { isDefinitionFile, isSettingsFile, type ProjectGraph, type ProjectPart } from './project-graph.ts';
import { settingsFileFor } from './settings-file.ts';

/** What one update of the copy did. */
export interface CopyUpdate {
  /** True if Rill must read the files again. */
  readonly filesChanged: boolean;
  /** The fixtures that had other rows before, and whether their columns differ too. */
  readonly changedFixtures: readonly { readonly part: ProjectPart; readonly reshaped: boolean }[];
}

/** The files that stand in for the user's own go here. */
const generatedFolder = 'sluice_generated';

/** The folder that Rill runs on, with the databases that its connectors are bound to. It must be closed. */
export class ProjectCopy {
  readonly folder: ProjectFolder;
  /** The parts that Rill was not given, by their ids, each with the error of a test that needs it. */
  readonly withheld = new Map<string, Error>();
  readonly #root: string;
  readonly #servers: NetworkServers;
  readonly #options: TargetOptions;
  readonly #redaction = new Redaction();
  readonly #databases = new Map<string, Promise<BoundDatabase>>();
  readonly #stored = new Map<string, { readonly rows: Result; readonly sql: string }>();
  #files = new Map<string, ProjectFile>();

  constructor(root: string, servers: NetworkServers, options: TargetOptions) {
    this.#root = root;
    this.#servers = servers;
    this.#options = options;
    this.folder = new ProjectFolder(join(root, 'project'));
  }

  /** Makes the folder hold these parts, which must come after those that they depend on. */
  async update(state: ProjectState, parts: readonly ProjectPart[]): Promise<CopyUpdate> {
    const { setup, graph, isolation } = state;
    // Rill reads every file that ends in `.env`, wherever it lies, and those hold secrets.
    const files = new Map(
      [...setup.files].filter(([path]) => !isDefinitionFile(path) && !path.endsWith('.env')),
    );
    const variables = Object.entries(graph.definition.variables).filter(
      ([name]) => !/^connector\./i.test(name),
    );
    const storedBefore = new Map(this.#stored);
    this.withheld.clear();

    for (const part of parts) {
      try {
        const obstacle = this.#inheritedObstacle(graph, part) ?? (await isolation.obstacle(part));
        if (obstacle) throw obstacle;
        const standIn = await this.#standIn(state, part);
        const own = part.paths.flatMap((path) => {
          const file = setup.files.get(path);
          return file ? [[path, file] as const] : [];
        });
        for (const [path, file] of standIn ? [generatedFile(state, part, standIn)] : own)
          files.set(path, file);
        variables.push(...this.#secretsOfLiveModel(state, part));
      } catch (error) {
        if (!(error instanceof SluiceError || error instanceof UnsupportedError)) throw error;
        this.withheld.set(part.id, error);
      }
    }

    const path = [...setup.files.keys()].find(isSettingsFile) ?? 'rill.yaml';
    const changes = {
      olapConnector: graph.definition.olapConnector,
      variables: Object.fromEntries(variables),
    };
    const text = settingsFileFor(graph.texts.get(path) ?? '', changes);
    files.set('rill.yaml', { text, placeAt: () => originOf(setup, { path, line: 1 }) });

    const changedFixtures = parts.flatMap((part) => {
      const [before, now] = [storedBefore, this.#stored].map((stored) => stored.get(part.id)?.rows);
      if (!part.fixture || !before || before === now) return [];
      return { part, reshaped: JSON.stringify(before.columns) !== JSON.stringify(now?.columns) };
    });
    return { filesChanged: await this.#write(files), changedFixtures };
  }

  /** Takes secrets, and the names that differ in every run, out of what Rill says. */
  readonly redact = (text: string): string => this.#redaction.apply(this.folder.hide(text));

  /** Gives the databases that were left behind on request. */
  async close(): Promise<string[]> {
    const closed = [...this.#databases.values()].map(async (each) => (await each.catch(() => {}))?.close());
    return (await Promise.all(closed)).filter((place) => place !== undefined);
  }

  /** An API may read a withheld model for some callers only, so only a withheld connector holds it back. */
  #inheritedObstacle(graph: ProjectGraph, part: ProjectPart): Error | undefined {
    const isOptional = (other: ProjectPart) =>
      part.kind === 'api' ? other.kind !== 'connector' : !part.resource && !part.fixture;
    const held = graph
      .dependenciesOf(part)
      .find((other) => this.withheld.has(other.id) && !isOptional(other));
    const error = held && this.withheld.get(held.id);
    if (!(error instanceof SluiceError) || held?.kind !== 'connector' || part.kind !== 'model') return error;
    const hint = error.kind === 'unavailable' && !part.fixture ? `; or give "${part.name}" a fixture` : '';
    return error.with({
      message: `model "${part.name}": ${error.message}${hint}`,
      place: part.resource?.place,
    });
  }

  /** The definition that takes the place of a fixture's model or of a connector. */
  async #standIn(state: ProjectState, part: ProjectPart): Promise<object | undefined> {
    if (part.kind === 'connector') return this.#connector(state, part);
    if (!part.fixture) return undefined;
    const output = part.resource?.kind === 'model' ? part.resource.output : undefined;
    const connector = output?.connector ?? state.graph.definition.olapConnector;
    let stored = this.#stored.get(part.id);
    if (stored?.rows !== part.fixture) {
      const database = await this.#databases.get(connector.toLowerCase());
      if (!database) throw new SluiceError('project', `the connector "${connector}" cannot hold a fixture`);
      stored = { rows: part.fixture, sql: await database.store(part.name, part.fixture) };
      this.#stored.set(part.id, stored);
    }
    // It is a view of rows that lie outside the project, so new rows are no change to any model's definition.
    const isDictionary = output?.type === 'DICTIONARY';
    const shape = isDictionary && { type: 'DICTIONARY', primary_key: output.properties.primary_key?.text };
    return {
      type: 'model',
      connector,
      sql: stored.sql,
      ...(!isDictionary && { materialize: false }),
      incremental: false,
      change_mode: 'reset',
      output: { connector, ...(output && output.table !== part.name && { table: output.table }), ...shape },
    };
  }

  async #connector(state: ProjectState, part: ProjectPart): Promise<object | undefined> {
    const { setup, graph, isolation, secrets } = state;
    const driver = graph.driverOf(part.name);
    const own = part.resource?.kind === 'connector' ? part.resource : undefined;
    const isLive = isolation.isLive(part);
    const variables = { ...graph.definition.variables, ...(isLive && secrets) };
    const written = { ...own?.settings, ...settingsFromVariables(part.name, variables) };
    const holdsModels = allOf(graph.definition, 'model').some(
      ({ output }) => graph.connector(output.connector).id === part.id,
    );
    const hasAddress = ['dsn', 'host', 'path'].some((key) => key in written);
    const isBound = isEngineName(driver) && (!isLive || holdsModels || !hasAddress);
    if (!isBound && (!isLive || (!own && part.paths.length > 0))) return undefined;

    const values = isBound ? pick(written, enginesOnRill[driver].keptSettings) : written;
    // Rill's variables are seen by every template, so a live connector gets its secrets already filled in.
    const context = { environment: setup.environment, variables, clock: systemClock, strict: true };
    const place = own?.place ?? { path: 'rill.yaml', line: 1 };
    const settings = isLive ? renderProperties({ values, texts: own?.texts, place }, context) : values;
    this.#redaction.hideSecretsIn({ ...settings, ...(isLive && secrets) });
    // A test never writes to the project's own database, even if it is live.
    const address = isBound
      ? (await this.#bind(setup, part, driver)).settings
      : isEngineName(driver) && { mode: 'read' };
    const isImplicit = part.name === driver && !own && Object.keys({ ...settings, ...address }).length === 0;
    return isImplicit ? undefined : { type: 'connector', driver, ...settings, ...address };
  }

  async #bind({ engine }: SessionSetup, { name }: ProjectPart, driver: EngineName): Promise<BoundDatabase> {
    if (engine === undefined && this.#options.connectors?.includes(driver) === false)
      throw new UnsupportedError(`it needs ${driver}, which is not among the chosen connectors`);
    const context = {
      folder: join(this.#root, 'fixtures'),
      servers: this.#servers,
      keep: this.#options.keepIn !== undefined,
    };
    const binding = this.#databases.get(name.toLowerCase()) ?? enginesOnRill[driver].bind(context);
    this.#databases.set(name.toLowerCase(), binding);
    const database = await binding;
    if (database.name) this.#redaction.replace(database.name, enginesOnRill[driver].defaultDatabase ?? name);
    return database;
  }

  #secretsOfLiveModel(
    { isolation, secrets }: ProjectState,
    { resource, fixture }: ProjectPart,
  ): [string, string][] {
    if (fixture || resource?.kind !== 'model' || !isolation.isLive({ name: resource.input.connector }))
      return [];
    const named = new Set(resource.variables.map((name) => name.toLowerCase()));
    const used = Object.entries(secrets).filter(([name]) => named.has(name.toLowerCase()));
    this.#redaction.hideSecretsIn(Object.fromEntries(used));
    return used;
  }

  async #write(files: Map<string, ProjectFile>): Promise<boolean> {
    const isSame = (a: ProjectFile | undefined, b: ProjectFile) =>
      a === b || (a && 'text' in a && 'text' in b && a.text === b.text);
    const changes = new Map([
      ...[...this.#files.keys()].filter((path) => !files.has(path)).map((path) => [path, null] as const),
      ...[...files].filter(([path, file]) => !isSame(this.#files.get(path), file)),
    ]);
    await mkdir(this.folder.path, { recursive: true });
    await this.folder.write(changes);
    this.#files = files;
    return changes.size > 0;
  }
}

/** The path in the copy at which a stand-in for this part would lie. */
export function generatedPath({ id }: ProjectPart): string {
  return `${generatedFolder}/${id.replace(/[^a-z0-9_]/g, (character) => `-${character.charCodeAt(0)}-`)}.yaml`;
}

function generatedFile(
  { setup }: ProjectState,
  part: ProjectPart,
  definition: object,
): [string, ProjectFile] {
  const text = stringify({ ...definition, name: part.name }, { lineWidth: 0, version: '1.1' });
  return [generatedPath(part), { text, placeAt: () => originOf(setup, part.resource?.place) }];
}

function pick(values: Readonly<Record<string, unknown>>, keys: readonly string[]): Record<string, unknown> {
  return Object.fromEntries(Object.entries(values).filter(([key]) => keys.includes(key)));
}
