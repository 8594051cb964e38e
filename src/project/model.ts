import type { Place, SourceText } from '../base/errors.ts';
import type { IncrementalStrategy, OutputProperty } from '../engines/table-writer.ts';
import type { ResolverCall, ResourceBase } from './resource.ts';

/**
 * A model or source, with `rill.yaml`'s defaults and the environment's overrides applied. Strings
 * in `input`, `output.properties`, `stage` and `tests` are templates, not yet rendered.
 */
export interface Model extends ResourceBase {
  readonly kind: 'model';
  readonly input: ModelInput;
  readonly output: ModelOutput;
  readonly stage: ModelStage | undefined;
  /**
   * As asked by `materialize`, `output.materialize` or `output.type`; true for a source and for an
   * incremental or partitioned model. Undefined: a view if input and output connector are one, else a table.
   */
  readonly materialize: boolean | undefined;
  /** Its settings have several sources, which the first release put together in another order. */
  readonly hasLayeredSettings: boolean;
  readonly incremental: boolean;
  /** An `sql` call with no `connector` runs on the project's default OLAP. */
  readonly state: ResolverCall | undefined;
  readonly partitions: ResolverCall | undefined;
  /** A column of the partitions' rows; `updated_on` by default for a glob. */
  readonly partitionsWatermark: string | undefined;
  readonly partitionsConcurrency: number | undefined;
  readonly changeMode: 'reset' | 'manual' | 'patch';
  readonly refresh: RefreshSchedule;
  /** The retry settings, with their defaults filled in. */
  readonly retry: RetryPolicy;
  readonly timeoutMs: number;
  readonly tests: readonly ModelTest[];
  /** The project variables that its templates name, as `a.b` for `.env.a.b`. */
  readonly variables: readonly string[];
}

export interface ModelInput {
  /** A connector's or a driver's name. The default OLAP, if the file gives none. */
  readonly connector: string;
  readonly sql: SourceText | undefined;
  /** False under `parser: {templating: false}`: `sql` is then taken as it stands. */
  readonly templating: boolean;
  readonly preExec: SourceText | undefined;
  readonly postExec: SourceText | undefined;
  /** This is undefined when the file does not set it. */
  readonly createSecretsFromConnectors: readonly string[] | undefined;
  /**
   * The connector's own keys as written: `path`, `uri`, `format`, `invalidate_on_change`, `glob`,
   * `extract`, `project_id`, `dsn` and so on. `glob.page_size` and the like are nested under `glob`.
   */
  readonly properties: Readonly<Record<string, unknown>>;
  /** The top-level strings of `properties` again, with their places. */
  readonly texts: Readonly<Record<string, SourceText>>;
}

export interface ModelOutput {
  /** The project's default OLAP, if the file gives none. */
  readonly connector: string;
  /** The model's name, if the file gives none. */
  readonly table: string;
  /** Set where Rill gives the table another name. */
  readonly tableInRill?: string | undefined;
  /** If unset, it is `merge` with a unique key, else `partition_overwrite` with partitions, else `append`. */
  readonly incrementalStrategy: IncrementalStrategy | undefined;
  readonly uniqueKey: readonly string[];
  readonly partitionBy: string | undefined;
  readonly type: 'TABLE' | 'VIEW' | 'DICTIONARY' | undefined;
  /** The engine's own keys. */
  readonly properties: Readonly<Partial<Record<OutputProperty, SourceText>>>;
  readonly place: Place;
}

export interface ModelStage {
  readonly connector: string;
  /** `path`, and whatever else the connector takes. */
  readonly properties: Readonly<Record<string, unknown>>;
  readonly place: Place;
}

export interface RefreshSchedule {
  readonly cron: string | undefined;
  readonly everyMs: number | undefined;
  readonly timeZone: string | undefined;
  /** Never refresh on its own. */
  readonly disable: boolean;
  /** Refresh when a model that it reads does. */
  readonly refUpdate: boolean;
  /** Whether `cron` and `everyMs` also hold in the `dev` environment. */
  readonly runInDev: boolean;
}

export interface RetryPolicy {
  readonly attempts: number;
  readonly delayMs: number;
  readonly exponentialBackoff: boolean;
  /** RE2 patterns. */
  readonly ifErrorMatches: readonly string[];
}

/** A data test. Exactly one of `assert` and `sql` is set. */
export interface ModelTest {
  readonly name: string;
  /** A condition that every row must meet. */
  readonly assert: SourceText | undefined;
  /** A query for the offending rows. */
  readonly sql: SourceText | undefined;
  /** If undefined, the test runs on the model's output connector. */
  readonly connector: string | undefined;
  readonly place: Place;
}
