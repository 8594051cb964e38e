import type { DriverContext } from '../connectors/driver.ts';
import type { Dialect } from '../sql/dialect.ts';
import type { Syntax } from '../sql/syntax.ts';
import type { Engine } from './engine.ts';

/** One row of the table of engines: all that is known about an engine without opening it. */
export interface EngineDefinition {
  /** The engine's name in a message, such as `ClickHouse`. */
  readonly title: string;
  readonly syntax: Syntax;
  readonly dialect: Dialect;
  readonly capabilities: EngineCapabilities;
  /** Matches the names of the table functions that read the files at a path or a URL. */
  readonly fileReaders: RegExp;
  /** Imports the engine's driver, so that an engine that is not used is never loaded. */
  readonly connect: (context: DriverContext) => Promise<Engine>;
}

/** The ways in which engines differ outside the SQL of a metrics query, which `Dialect` covers. */
export interface EngineCapabilities {
  /** In production it is a server, and a test asks `Sandbox.server` for one. Otherwise it runs in this process. */
  readonly needsServer: boolean;
  /** It needs more than Node, so a test uses it only if the suite or the run names it. */
  readonly isOptIn: boolean;
  /** How slowly a project starts on it, as a rank from 0. Work that can choose tries the lowest first. */
  readonly startupCost: number;
  /** Models can write their tables to it. */
  readonly buildsModels: boolean;
  /** The `merge` strategy matches rows by `unique_key`. Otherwise it goes by the table's sort order. */
  readonly mergesByKey: boolean;
  /**
   * A model picks a table engine with `output.engine`. Then `merge` needs `ReplacingMergeTree`,
   * `partition_overwrite` needs `partition_by`, and a query may read a table with `FINAL`.
   */
  readonly hasTableEngines: boolean;
  /** A column can hold an unfinished aggregate, which `sumState` makes and `sumMerge` reads. */
  readonly hasAggregateStates: boolean;
  /** A dimension's lookup reads a dictionary. Without them it reads a table, which only Sluice can do. */
  readonly hasDictionaries: boolean;
  /** What `value['key']` most likely reads, when the type of `value` is not known. */
  readonly subscriptReads: 'struct' | 'map';
  /** DuckDB's parser accepts all of its SQL, so a parse error there is an error in the project. */
  readonly parsedByDuckdb: boolean;
  /** Rill finds the models that its SQL reads by name. Otherwise Rill sees only a `ref`. */
  readonly rillInfersRefs: boolean;
}
