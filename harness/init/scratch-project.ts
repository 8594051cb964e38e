import { join, relative, sep } from 'node:path';
import {
  parseYamlFile,
  SluiceError,
  type Place,
  type Result,
  type RuntimeEvent,
} from '../../src/base/index.ts';
import { defaultEngine, driverOf, isEngineName, readProject } from '../../src/index.ts';
import type { EngineName, ProjectDefinition, Request } from '../../src/index.ts';
import { ask } from '../run/ask.ts';
import { folderFiles } from '../suite/project-files.ts';
import type { ProjectFile, ProjectFiles, Setup } from '../suite/suite.ts';
import { builtinTarget } from '../targets/builtin/target.ts';
import type { SessionSetup, Target, TargetOptions } from '../targets/target.ts';
import { escapeRegExp } from '../text/display.ts';
import type { ExistingSuite } from './existing-suite.ts';
import { setStraysAside, type StrayFile } from './1-sources/stray-files.ts';

/** A new suite uses this environment, since its job is to guard what production runs. */
export const newSuiteEnvironment = 'prod';

/** The texts of files to lay over the project, by path. */
type FileOverlay = Readonly<Record<string, string>>;

type ScratchSetup = Pick<Setup, 'now' | 'variables'> &
  Partial<Pick<SessionSetup, 'fixtures' | 'environment' | 'live' | 'rewrite'>> & {
    readonly overlay?: FileOverlay;
  };

export type RequestOutcome = { readonly events: readonly RuntimeEvent[] } & (
  | { readonly result: Result; readonly error?: undefined }
  | { readonly result?: undefined; readonly error: SluiceError }
);

/** An open scratch project. Both functions return a `SluiceError` as data, and throw any other error. */
export interface ScratchSession {
  readonly ask: (request: Request) => Promise<RequestOutcome>;
  readonly refresh: (model: string) => Promise<SluiceError | void>;
}

type ScratchFacts = Pick<
  ScratchProject,
  'folder' | 'project' | 'strays' | 'engine' | 'environment' | 'existing'
>;

/** The user's project on a test target, where `init` tries fixtures and tests. Their folder is never changed. */
export class ScratchProject {
  readonly folder: string;
  /** It lacks the stray files, and so does every session. */
  readonly project: ProjectDefinition;
  readonly strays: readonly StrayFile[];
  readonly engine: EngineName;
  readonly environment: string;
  /** The suite that is being extended, whose files every session has. */
  readonly existing: ExistingSuite | undefined;
  readonly #target: Target;
  readonly #closing = new AbortController();
  /** The target copies the project once for each set of files, so equal overlays share a set. */
  readonly #filesByOverlay = new Map<string, ProjectFiles>();

  private constructor(facts: ScratchFacts, options: TargetOptions) {
    this.folder = facts.folder;
    this.project = facts.project;
    this.strays = facts.strays;
    this.engine = facts.engine;
    this.environment = facts.environment;
    this.existing = facts.existing;
    this.#target = builtinTarget(options);
  }

  static async open(
    folder: string,
    options: TargetOptions,
    existing?: ExistingSuite,
  ): Promise<ScratchProject> {
    const environment = existing?.suite.environment ?? newSuiteEnvironment;
    const driver = existing?.engine ?? driverOf(await readProject(folder, { environment }));
    const engine = isEngineName(driver) ? driver : defaultEngine;
    const read = await setStraysAside(await readProject(folder, { environment, olap: engine }), folder);
    return new ScratchProject({ ...read, folder, engine, environment, existing }, options);
  }

  /** Opens the project as a test run would, for as long as `work` takes. */
  async withSession<T>(
    { overlay = {}, ...setup }: ScratchSetup,
    work: (session: ScratchSession) => Promise<T>,
  ): Promise<T> {
    const { engine, environment, folder: projectFolder } = this;
    const { signal } = this.#closing;
    const files = await this.#filesWith(overlay);
    signal.throwIfAborted();
    const defaults = { engine, environment, projectFolder, fixtures: {}, live: [], willChange: false };
    const session = await this.#target.open({ ...defaults, ...setup, files });
    try {
      return await work({
        ask: async (request) => {
          const events: RuntimeEvent[] = [];
          const outcome = await ask(session, { ...request, signal }, events);
          for (const [at, event] of events.entries())
            if (event.type === 'warning' || event.type === 'build_failure')
              events[at] = { ...event, place: this.#placeInProject(event.place) };
          if ('answer' in outcome) return { events, result: outcome.answer };
          return { events, error: this.#asData(outcome.error) };
        },
        refresh: (model) =>
          session.refresh({ models: [model] }).catch((error: unknown) => this.#asData(error)),
      });
    } finally {
      await session.close();
    }
  }

  async close(): Promise<void> {
    this.#closing.abort();
    await this.#target.close();
  }

  async #filesWith(overlay: FileOverlay): Promise<ProjectFiles> {
    const key = JSON.stringify(overlay);
    const shared = this.#filesByOverlay.get(key);
    if (shared) return shared;
    const suite = parseYamlFile('project: .', join(this.folder, 'suite.sluice.yaml'));
    const files = new Map<string, ProjectFile>(
      this.existing?.setup.files ?? (await folderFiles(suite)).entries,
    );
    for (const { path } of this.strays) files.delete(path);
    for (const [path, text] of Object.entries(overlay)) {
      files.set(path, { text, placeAt: (line) => ({ path, line }) });
    }
    this.#filesByOverlay.set(key, files);
    return files;
  }

  /** An error may be written into the suite, so its paths are made relative to the project. */
  #asData(error: unknown): SluiceError {
    this.#closing.signal.throwIfAborted();
    if (!(error instanceof SluiceError)) throw error;
    const places = new RegExp(`${escapeRegExp(this.folder + sep)}\\S+(?=:\\d)`, 'g');
    const message = error.message.replace(places, (path) => this.#pathInProject(path));
    return error.with({ message, place: this.#placeInProject(error.place) });
  }

  #placeInProject(place: Place | undefined): Place | undefined {
    return place && { ...place, path: this.#pathInProject(place.path) };
  }

  #pathInProject(path: string): string {
    return path.startsWith(this.folder + sep) ? relative(this.folder, path).replaceAll(sep, '/') : path;
  }
}
