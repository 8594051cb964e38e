import { join, relative, sep } from 'node:path';
import { parseYamlFile, SluiceError, type Result, type RuntimeEvent } from '../../src/base/index.ts';
import { defaultEngine, driverOf, isEngineName, readProject } from '../../src/index.ts';
import type { EngineName, ProjectDefinition, Request } from '../../src/index.ts';
import { ask } from '../run/ask.ts';
import { folderFiles } from '../suite/project-files.ts';
import type { ProjectFile, ProjectFiles, Setup } from '../suite/suite.ts';
import { builtinTarget } from '../targets/builtin/target.ts';
import type { SessionSetup, Target, TargetOptions } from '../targets/target.ts';
import { escapeRegExp } from '../text/display.ts';

/** The generated suite uses this environment, since its job is to guard what production runs. */
export const environment = 'prod';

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

/** The user's project on a test target, where `init` tries fixtures and tests. Their folder is never changed. */
export class ScratchProject {
  readonly folder: string;
  readonly project: ProjectDefinition;
  readonly engine: EngineName;
  readonly #target: Target;
  readonly #closing = new AbortController();
  /** The target copies the project once for each set of files, so equal overlays share a set. */
  readonly #filesByOverlay = new Map<string, ProjectFiles>();

  constructor(folder: string, project: ProjectDefinition, engine: EngineName, options: TargetOptions) {
    this.folder = folder;
    this.project = project;
    this.engine = engine;
    this.#target = builtinTarget(options);
  }

  static async open(folder: string, options: TargetOptions): Promise<ScratchProject> {
    const driver = driverOf(await readProject(folder, { environment }));
    const engine = isEngineName(driver) ? driver : defaultEngine;
    const project = await readProject(folder, { environment, olap: engine });
    return new ScratchProject(folder, project, engine, options);
  }

  /** Opens the project as a test run would, for as long as `work` takes. */
  async withSession<T>(
    { overlay = {}, ...setup }: ScratchSetup,
    work: (session: ScratchSession) => Promise<T>,
  ): Promise<T> {
    const { engine, folder: projectFolder } = this;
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
    const files = new Map<string, ProjectFile>((await folderFiles(suite)).entries);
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
    const inProject = (path: string) =>
      path.startsWith(this.folder + sep) ? relative(this.folder, path).replaceAll(sep, '/') : path;
    const places = new RegExp(`${escapeRegExp(this.folder + sep)}\\S+(?=:\\d)`, 'g');
    const place = error.place && { ...error.place, path: inProject(error.place.path) };
    return error.with({ message: error.message.replace(places, inProject), place });
  }
}
