import type { IncrementalStrategy, OutputProperty } from './output-settings.ts';
import type { Result, RowStream } from '../base/values/result.ts';
import type { OlapConnection, StatementOptions } from '../connectors/connection.ts';

/** An OLAP connection, with what building models needs beyond queries. */
export interface Engine extends OlapConnection {
  readonly tables: Tables;
  /** Streams a query from the same session as the statements around it. */
  streamWithHooks(sql: string, hooks: Hooks, options?: StatementOptions): Promise<RowStream>;
  /** A query for the rows of local files, if the engine can read them where it runs. */
  readonly selectFromFiles?: (files: DataFiles) => string;
  /** Set if the engine reads the URLs in its SQL from local copies. Gives the scripts, which belong together, so changed. */
  readonly localise?: (scripts: readonly string[], files: RemoteFiles) => Promise<readonly string[]>;
  /** Where its tables are, if they outlast a test run. */
  readonly keptAt: string | undefined;
}

/** The files behind URLs. `secrets` are the credentials that the SQL itself declares. */
export interface RemoteFiles {
  /** The URIs that a glob matches, sorted. */
  list(pattern: string, secrets: readonly StoreSecret[]): Promise<string[]>;
  /** The copies of what each of the patterns matches, sorted. No match is an error. */
  copy(patterns: readonly string[], secrets: readonly StoreSecret[]): Promise<CopiedFile[][]>;
}

export interface CopiedFile {
  /** Without its secrets. */
  readonly uri: string;
  readonly path: string;
}

/** A store's settings, as a connector file would give them. */
export interface StoreSecret {
  readonly driver: string;
  readonly settings: Readonly<Record<string, unknown>>;
}

export interface DataFiles {
  readonly paths: readonly string[];
  /** What a column of file names shows for each path, if they are copies. */
  readonly uris?: readonly string[] | undefined;
  /** `csv`, `tsv`, `json`, `ndjson` or `parquet`. Default: by the first path's extension. */
  readonly format?: string | undefined;
  /** Named arguments for the reader, such as `delim`. */
  readonly options?: Readonly<Record<string, unknown>> | undefined;
}

/** Scripts that run before and after a query, in its session. */
export interface Hooks {
  readonly before: readonly string[];
  readonly after: readonly string[];
}

/** What is remembered about a table's rows. Notes go where their table goes. */
export type Notes = ReadonlyMap<string, string>;

/** Changes tables so that a failure leaves the last good one, with its notes. */
export interface Tables {
  /** Throws if the engine cannot make such a table, or add to it in this way. */
  check(shape: TableShape, strategy: IncrementalStrategy | undefined): void;
  write(write: TableWrite, options?: StatementOptions): Promise<void>;
  /** Puts the table `from`, which was built aside, in the place of `change.table`. */
  promote(from: string, change: TableChange, options?: StatementOptions): Promise<void>;
  /** False in a sandbox, where notes are accepted and dropped. */
  readonly storesNotes: boolean;
  /** Undefined if there is no such table. */
  readNotes(table: string): Promise<Notes | undefined>;
  addNotes(table: string, notes: Notes): Promise<void>;
  drop(table: string): Promise<void>;
  /** Whether rows and notes commit together. If not, the rows come first. */
  readonly transactional: boolean;
}

export interface TableShape {
  readonly kind: 'view' | 'table' | 'dictionary';
  readonly uniqueKey: readonly string[];
  readonly partitionBy: string | undefined;
  readonly properties: Readonly<Partial<Record<OutputProperty, string>>>;
}

export interface TableChange {
  readonly table: string;
  readonly shape: TableShape;
  /** Called once the rows are in, with a `query` that already sees them. Gives the notes to add. */
  readonly settle: (query: (sql: string) => Promise<Result>) => Promise<Notes>;
}

export interface TableWrite extends TableChange {
  readonly source: RowSource;
  readonly mode: 'replace' | IncrementalStrategy;
  readonly hooks: Hooks;
  /** Set when each row is to carry its partition's key, in `partitionColumn`. */
  readonly partition?: { readonly key: string; readonly isNew: boolean } | undefined;
}

/** A query on the engine itself, or rows from elsewhere. */
export type RowSource = { readonly sql: string } | { readonly open: () => Promise<RowStream> };

export const partitionColumn = '__rill_partition';

export const noHooks: Hooks = { before: [], after: [] };

export const plainTable: TableShape = {
  kind: 'table',
  uniqueKey: [],
  partitionBy: undefined,
  properties: {},
};
