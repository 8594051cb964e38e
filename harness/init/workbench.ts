import { join } from 'node:path';
import { driverOf, openRuntime, parseYamlFile, readProject, SluiceError } from '../../src/index.ts';
import type {
  ProjectDefinition,
  Request,
  Result,
  Runtime,
  RuntimeEvent,
  RuntimeOptions,
} from '../../src/index.ts';
import { provideClickHouse } from '../targets/servers/clickhouse.ts';
import type { EngineName } from '../suite/engine-names.ts';
import { testClock } from '../targets/builtin/sandbox.ts';
import { folderFiles } from '../suite/project-files.ts';
import { ProjectFolder } from '../suite/project-folder.ts';

/** A suite guards what production runs. */
export const environment = 'prod';

/** What a suite sets up around its project. */
export interface Staging {
  readonly now: number;
  readonly variables: Readonly<Record<string, string>>;
  readonly fixtures?: Readonly<Record<string, Result>>;
  readonly files?: Readonly<Record<string, string>>;
}

export type Outcome = { readonly events: readonly RuntimeEvent[] } & (
  | { readonly result: Result; readonly error?: undefined }
  | { readonly result?: undefined; readonly error: SluiceError }
);

export interface Trial {
  readonly ask: (request: Request) => Promise<Outcome>;
  readonly runtime: Runtime;
}

/** A copy of a project, on which to try fixtures and tests as a test run would. */
export class Workbench {
  readonly project: ProjectDefinition;
  readonly engine: EngineName;
  readonly #copy: ProjectFolder;
  readonly #clickhouse: string | undefined;

  private constructor(
    copy: ProjectFolder,
    project: ProjectDefinition,
    engine: EngineName,
    clickhouse: string | undefined,
  ) {
    this.#copy = copy;
    this.project = project;
    this.engine = engine;
    this.#clickhouse = clickhouse;
  }

  static async open(folder: string, clickhouse: string | undefined): Promise<Workbench> {
    const own = await readProject(folder, { environment });
    const engine = driverOf(own) === 'clickhouse' ? 'clickhouse' : 'duckdb';
    const project = await readProject(folder, { environment, olap: engine });
    const { entries } = await folderFiles(parseYamlFile('project: .', join(folder, 'suite.sluice.yaml')));
    return new Workbench(await ProjectFolder.create(new Map(entries)), project, engine, clickhouse);
  }

  get path(): string {
    return this.#copy.path;
  }

  optionsFor({
    now,
    variables,
    fixtures,
  }: Staging): RuntimeOptions & Required<Pick<RuntimeOptions, 'sandbox'>> {
    const clickhouse = () => provideClickHouse(this.#clickhouse);
    return {
      environment,
      variables,
      clock: testClock(now),
      sandbox: { olap: this.engine, server: clickhouse, fixtures },
    };
  }

  async attempt<T>(staging: Staging, work: (trial: Trial) => Promise<T>): Promise<T> {
    const files = Object.entries(staging.files ?? {});
    await this.#copy.write(
      new Map(files.map(([path, text]) => [path, { text, placeAt: (line) => ({ path, line }) }])),
    );
    const runtime = await openRuntime(this.path, this.optionsFor(staging));
    try {
      return await work({ runtime, ask: (request) => ask(runtime, request) });
    } finally {
      await runtime.close();
    }
  }

  close(): Promise<void> {
    return this.#copy.remove();
  }
}

async function ask(runtime: Runtime, request: Request): Promise<Outcome> {
  const events: RuntimeEvent[] = [];
  try {
    return {
      events,
      result: await runtime.resolve({ ...request, observer: (event) => void events.push(event) }),
    };
  } catch (error) {
    if (error instanceof SluiceError) return { events, error };
    throw error;
  }
}
