import { mkdir } from 'node:fs/promises';
import { stringify } from 'yaml';
import { SluiceError } from '../../../../src/base/index.ts';
import { ProjectFolder } from '../../../suite/project-folder.ts';
import type { ProjectFile } from '../../../suite/suite.ts';
import { UnsupportedError } from '../../target.ts';
import type { ProjectGraph } from './project-graph.ts';
import {
  isDefinitionFile,
  isSettingsFile,
  originOf,
  standInPath,
  type ProjectPart,
} from './project-parts.ts';
import type { ProjectState } from './project-state.ts';
import { settingsFileFor, withoutDictionaryLogin, withoutSchedule } from './yaml-edits.ts';
import type { StandIns } from './stand-ins.ts';

/** A fixture that had other rows before. It is `reshaped` if its columns differ too. */
export interface ChangedFixture {
  readonly part: ProjectPart;
  readonly reshaped: boolean;
}

/** The folder that Rill runs on. */
export class ProjectCopy {
  readonly folder: ProjectFolder;
  /** The parts that Rill was not given, by their ids, each with the error of a test that needs it. */
  readonly withheld = new Map<string, Error>();
  readonly #standIns: StandIns;
  #files = new Map<string, ProjectFile>();

  constructor(path: string, standIns: StandIns) {
    this.folder = new ProjectFolder(path);
    this.#standIns = standIns;
  }

  /** Makes the folder hold these parts, each of which must come after those that it depends on. */
  async update(
    state: ProjectState,
    parts: readonly ProjectPart[],
  ): Promise<{ filesChanged: boolean; changedFixtures: ChangedFixture[] }> {
    const { setup, graph, isolation } = state;
    // Rill reads every file that ends in `.env`, wherever it lies, and those hold secrets.
    const files = new Map(
      [...setup.files].filter(([path]) => !isDefinitionFile(path) && !path.endsWith('.env')),
    );
    // A variable such as `connector.clickhouse.dsn` would win over the connector's file.
    const variables = Object.fromEntries(
      Object.entries(graph.definition.variables).filter(([name]) => !/^connector\./i.test(name)),
    );
    const storedBefore = new Map(this.#standIns.stored);
    this.withheld.clear();
    await this.#standIns.dropRemoved(state);

    for (const part of parts) {
      try {
        const obstacle =
          state.obstacles.get(part.id) ??
          this.#inheritedObstacle(graph, part) ??
          (await isolation.obstacle(part));
        if (obstacle) throw obstacle;
        for (const [path, file] of await this.#filesOf(state, part)) files.set(path, file);
        Object.assign(variables, this.#standIns.secretsFor(state, part));
      } catch (error) {
        if (!(error instanceof SluiceError || error instanceof UnsupportedError)) throw error;
        this.withheld.set(part.id, error);
      }
    }

    const path = [...setup.files.keys()].find(isSettingsFile) ?? 'rill.yaml';
    const text = settingsFileFor(graph.texts.get(path) ?? '', {
      olapConnector: graph.definition.olapConnector,
      variables,
    });
    files.set('rill.yaml', { text, placeAt: () => originOf(setup, { path, line: 1 }) });

    const changedFixtures = parts.flatMap((part) => {
      const before = storedBefore.get(part.id)?.rows;
      if (!part.fixture || !before || before === part.fixture) return [];
      return { part, reshaped: JSON.stringify(before.columns) !== JSON.stringify(part.fixture.columns) };
    });
    return { filesChanged: await this.#write(files), changedFixtures };
  }

  /** Takes secrets, and the names that differ in every run, out of what Rill says. */
  readonly redact = (text: string): string => this.#standIns.redaction.apply(this.folder.hide(text));

  /** A part is held back with what it depends on. An API may read a model for some callers only, and is not. */
  #inheritedObstacle(graph: ProjectGraph, part: ProjectPart): Error | undefined {
    if (!part.resource && !part.fixture) return undefined;
    const held = graph
      .dependenciesOf(part)
      .find(({ id, kind }) => this.withheld.has(id) && (part.kind !== 'api' || kind === 'connector'));
    const error = held && this.withheld.get(held.id);
    if (
      !(error instanceof SluiceError) ||
      held?.kind !== 'connector' ||
      part.kind !== 'model' ||
      part.fixture
    )
      return error;
    const message = `model "${part.name}": ${error.message}${error.kind === 'unavailable' ? '; a fixture can stand in for the model' : ''}`;
    return error.with({ message, place: part.resource?.place });
  }

  async #filesOf(state: ProjectState, part: ProjectPart): Promise<[string, ProjectFile][]> {
    const standIn = await this.#standIns.definitionOf(state, part);
    if (standIn === null) return [];
    if (!standIn) {
      const own = [...state.setup.files].filter(([path]) => part.paths.includes(path));
      // An alert or a report can post to a Slack webhook with no connector at all.
      const posts = ['alert', 'report', 'unknown'].includes(part.kind) && /\bslack\s*:/.test(part.text);
      const signsIn = part.resource?.kind === 'model' && part.text.includes('dictionary_source_');
      if (!posts && !signsIn) return own;
      return own.map(([path, file]) => {
        if (path.endsWith('.sql')) return [path, file];
        const text = (posts ? withoutSchedule : withoutDictionaryLogin)(state.graph.texts.get(path) ?? '');
        return [path, { text, placeAt: (line) => originOf(state.setup, { path, line }) }];
      });
    }
    const text = stringify({ ...standIn, name: part.name }, { lineWidth: 0, version: '1.1' });
    return [[standInPath(part), { text, placeAt: () => originOf(state.setup, part.resource?.place) }]];
  }

  /** Writes only what differs, and tells whether anything did. */
  async #write(files: Map<string, ProjectFile>): Promise<boolean> {
    const contentOf = (file: ProjectFile | undefined) => (file && 'text' in file ? file.text : file);
    const changes = new Map([
      ...[...this.#files.keys()].filter((path) => !files.has(path)).map((path) => [path, null] as const),
      ...[...files].filter(([path, file]) => contentOf(this.#files.get(path)) !== contentOf(file)),
    ]);
    await mkdir(this.folder.path, { recursive: true });
    await this.folder.write(changes);
    this.#files = files;
    return changes.size > 0;
  }
}
