import { resolve as absolute } from 'node:path';
import { buildAhead } from './build-ahead.ts';
import { Connectors } from '../drivers/connectors.ts';
import type { SluiceError } from '../base/errors.ts';
import { withFileDifferences } from './file-differences.ts';
import { withLastGood } from './last-good.ts';
import { Models, type RefreshOptions } from '../models/models.ts';
import { readProject } from '../project/read.ts';
import type { ProjectDefinition, Resource } from '../project/resources.ts';
import { Catalog } from '../catalog/catalog.ts';
import { missingConnector } from './missing-connector.ts';
import { resolveRequest, streamRequest } from '../resolvers/resolvers.ts';
import type { Request } from '../catalog/request.ts';
import type { Sandbox } from '../connectors/sandbox.ts';
import { readDotEnv } from '../project/dot-env.ts';
import { type Clock, systemClock } from '../time/clock.ts';
import type { Answer, Result, RowStream } from '../base/values/result.ts';

export interface RuntimeOptions {
  /** `dev` and `prod` turn on those overrides. Default: `dev`. */
  readonly environment?: string | undefined;
  readonly variables?: Readonly<Record<string, string>> | undefined;
  readonly clock?: Clock | undefined;
  /** Set by a test run. Without it, the project's connectors connect as written and tables live in `tmp/sluice/`. */
  readonly sandbox?: Sandbox | undefined;
  /** Changes the project after its files are read, as `init --sample` does to read only a few rows. */
  readonly rewrite?: ((project: ProjectDefinition) => ProjectDefinition) | undefined;
}

/** Parses a project. Nothing is connected or built until a request needs it. */
export async function openRuntime(folder: string, options: RuntimeOptions = {}): Promise<Runtime> {
  return new Runtime(absolute(folder), options, await readDefinition(folder, options));
}

/** An open project, with all that the harness and the server need of it. `openProject` is its public face. */
export class Runtime {
  readonly #options: RuntimeOptions;
  /** Each view as it was when it last built. */
  #builtViews: readonly Resource[] = [];
  #catalog: Catalog;

  constructor(folder: string, options: RuntimeOptions, definition: ProjectDefinition) {
    const { environment = 'dev', clock = systemClock, sandbox } = options;
    const project = { folder, definition, environment, clock };
    const connectors = new Connectors({ ...project, sandbox });
    const models = new Models({
      ...project,
      connectors,
      fixtures: sandbox?.fixtures,
      // A model's partitions and state are the project's own questions: no policy or row cap applies.
      resolve: (call, { observer, signal, ...templateData }) =>
        resolveRequest({
          ...call,
          catalog: this.#catalog,
          claims: { skipChecks: true },
          rowCap: undefined,
          trail: [],
          observer,
          signal,
          templateData,
        }),
    });
    this.#options = options;
    this.#catalog = new Catalog({ ...project, connectors, models });
  }

  get definition(): ProjectDefinition {
    return this.#catalog.definition;
  }

  resolve(request: Request): Promise<Answer> {
    const catalog = this.#catalog;
    const observer = request.observer && withFileDifferences(catalog.definition, request.observer);
    return resolveRequest({
      ...request,
      observer,
      catalog,
      rowCap: catalog.settings.rowCap,
      trail: [],
    }).finally(() => {
      for (const warning of catalog.connectors.warnings) observer?.(warning);
    });
  }

  /**
   * Streams rows for an export, with `rowCap` in place of the project's. The caller enforces that cap. It
   * must start reading the stream, or the connection is never released.
   */
  stream(request: Request, rowCap: number | undefined): Promise<RowStream> {
    const catalog = this.#catalog;
    const observer = request.observer && withFileDifferences(catalog.definition, request.observer);
    return streamRequest({ ...request, observer, export: true, catalog, rowCap, trail: [] });
  }

  async refresh(options: RefreshOptions = {}): Promise<void> {
    try {
      await this.#catalog.models.refresh(options);
    } finally {
      this.#catalog.forgetViews();
    }
  }

  /** Refreshes each model when its schedule says so, until the signal fires or the project closes. */
  runSchedules({ onProgress, signal }: Pick<RefreshOptions, 'onProgress' | 'signal'> = {}): Promise<void> {
    return this.#catalog.models.runSchedules({
      signal,
      onProgress: (progress) => {
        if (progress.type === 'finished') this.#catalog.forgetViews();
        onProgress?.(progress);
      },
    });
  }

  /**
   * Reads the files again, and gives the errors in them. Built tables stay, and each model's
   * `change_mode` says what a change does to it. If `rill.yaml` is unusable, it throws and changes nothing.
   */
  async reload(
    changes: {
      readonly fixtures?: Readonly<Record<string, Result>> | undefined;
      readonly clock?: Clock | undefined;
      /** A resource whose file no longer parses stays as it was. */
      readonly keepLastGood?: boolean | undefined;
      /** Models to build from nothing when they are next read, with all that read them. */
      readonly rebuild?: readonly string[] | undefined;
    } = {},
  ): Promise<SluiceError[]> {
    const { folder, connectors, models } = this.#catalog;
    const { clock = this.#catalog.clock, fixtures, keepLastGood } = changes;
    const read = await readDefinition(folder, this.#options);
    const definition = keepLastGood ? await withLastGood(folder, this.definition.resources, read) : read;
    const catalog = this.#catalog.withDefinition(definition, clock);
    if (changes.rebuild) await models.discard(changes.rebuild);
    connectors.update({ definition, clock });
    await models.reload({ definition, clock, fixtures });
    this.#catalog = catalog;
    return [...new Set([...read.broken, ...definition.broken].flatMap(({ errors }) => errors))];
  }

  /**
   * Builds every model and view ahead of the requests, and gives the failures. From then on, what
   * failed is served from its last good table or version, if it has one.
   */
  async build(): Promise<SluiceError[]> {
    const catalog = this.#catalog;
    const { errors, builtViews, fallback } = await buildAhead(catalog, this.#builtViews);
    // A reload has replaced the catalog meanwhile, and its own build will follow.
    if (this.#catalog !== catalog) return errors;
    this.#builtViews = builtViews;
    if (fallback) this.#catalog = fallback;
    return errors;
  }

  /** Takes `tmp/sluice/` now, where a request would take it on first use. Fails if another process has it. */
  async claimStore(): Promise<void> {
    await this.#catalog.connectors.claimStore();
  }

  /** Why a request cannot run here, if it needs a driver that Sluice lacks or a connector that may not connect. */
  driverNeeded(request: Request): string | undefined {
    return missingConnector(request, this.#catalog);
  }

  /** Lists the paths at which a sandbox with `keep` left its databases. */
  kept(): string[] {
    return this.#catalog.connectors.kept();
  }

  close(): Promise<void> {
    return this.#catalog.connectors.close();
  }
}

async function readDefinition(
  folder: string,
  { environment = 'dev', variables, sandbox, rewrite }: RuntimeOptions,
): Promise<ProjectDefinition> {
  const secrets = sandbox ? {} : await readDotEnv(folder, environment);
  const project = await readProject(folder, {
    environment,
    variables: { ...secrets, ...variables },
    olap: sandbox?.olap,
    liveness: sandbox,
  });
  return rewrite?.(project) ?? project;
}
