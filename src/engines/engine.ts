import type { Result, Row, RowStream } from '../base/values/result.ts';
import type { OlapConnection, StatementOptions } from '../connectors/connection.ts';
import type { DataFiles, RemoteFiles } from '../connectors/data-files.ts';
import { quoteString, type Syntax } from '../sql/syntax.ts';

// What a model's `output` block can ask of an engine.

export type IncrementalStrategy = 'append' | 'merge' | 'partition_overwrite';

/** The keys of `output` that are passed to the engine as text. */
export const outputProperties = [
  'columns',
  'engine',
  'engine_full',
  'order_by',
  'primary_key',
  'sample_by',
  'ttl',
  'table_settings',
  'query_settings',
  'distributed_settings',
  'distributed_sharding_key',
  'dictionary_source_user',
  'dictionary_source_password',
  'pre_exec',
  'post_exec',
] as const;

export type OutputProperty = (typeof outputProperties)[number];

/** An open engine: a connection, a loader of fixtures and, where models can be built, a writer of tables. */
export interface Engine extends OlapConnection {
  readonly fixtures: FixtureLoader;
  readonly tables?: TableWriter;
  streamWithHooks(sql: string, hooks: SessionHooks, options?: StatementOptions): Promise<RowStream>;
  /** Gives a query for the rows of local files. It is absent if the engine cannot read them where it runs. */
  readonly selectFromFiles?: (files: DataFiles) => string;
  /** Throws if a table function that reads files has no option of one of these names. */
  readonly checkReaderOptions?: (reader: string, options: readonly string[]) => Promise<void>;
  /** Rewrites the scripts of one session to read local copies of the URLs that they name. */
  readonly localise?: (scripts: readonly string[], files: RemoteFiles) => Promise<readonly string[]>;
  /** Rewrites a statement to read a test's own tables, where those lie among others on a server. */
  readonly confine?: ((sql: string) => Promise<string>) | undefined;
  /** Where its tables are, if they outlast a test run. */
  readonly keptAt: string | undefined;
  /** What the user should know about how a test opened it. */
  readonly warnings?: readonly string[];
}

export type WritableEngine = Engine & { readonly tables: TableWriter };

export function isWritable(engine: Engine): engine is WritableEngine {
  return engine.tables !== undefined;
}

/** A test's rows. A large fixture also has them as `csv`, and then works out `rows` only if they are asked for. */
export interface FixtureTable extends Result {
  readonly csv?: {
    /** UTF-8 with a header and ISO spellings. An empty cell is NULL. */
    readonly bytes: Uint8Array;
    readonly delimiter: string;
    /** Every cell stands in quotes, so `""` is NULL too. Otherwise it is the empty string. */
    readonly quotesAll: boolean;
    /** Parses one row at a time, for an engine that cannot read the bytes. */
    readonly readRows: () => Iterable<Row>;
  };
}

/** Turns a test's rows into tables. */
export interface FixtureLoader {
  /** Makes a table of the rows, in place of any other of that name. */
  load(table: string, rows: FixtureTable, shape: TableShape): Promise<void>;
  drop(table: string): Promise<void>;
}

/** Scripts that run before and after a query, in its session. */
export interface SessionHooks {
  readonly before: readonly string[];
  readonly after: readonly string[];
}

/** What Sluice stores about a table, such as its model's state. The notes follow the table when it is renamed. */
export type TableNotes = ReadonlyMap<string, string>;

/** Changes tables so that a failure leaves the last good one, with its notes. */
export interface TableWriter {
  /** Throws if the engine cannot make such a table, or add to it in this way. */
  check(shape: TableShape, strategy: IncrementalStrategy | undefined): void;
  write(write: TableWrite, options?: StatementOptions): Promise<void>;
  /** Puts the table `from`, which was built under another name, in the place of `change.table`. */
  promote(from: string, change: TableChange, options?: StatementOptions): Promise<void>;
  /** False in a sandbox, where notes are accepted and dropped. */
  readonly storesNotes: boolean;
  /** True in an outside database without `mode: readwrite`, where others' tables must never be replaced. */
  readonly ownTablesOnly: boolean;
  /** Undefined if there is no such table, and empty if Sluice did not make it. */
  readNotes(table: string): Promise<TableNotes | undefined>;
  addNotes(table: string, notes: TableNotes): Promise<void>;
  drop(table: string): Promise<void>;
  /** Whether rows and notes commit together. If not, the rows come first. */
  readonly transactional: boolean;
}

/** The kind of table that a model's `output` asks for, with its templates rendered. */
export interface TableShape {
  readonly kind: 'view' | 'table' | 'dictionary';
  readonly uniqueKey: readonly string[];
  readonly partitionBy: string | undefined;
  readonly properties: Readonly<Partial<Record<OutputProperty, string>>>;
}

export interface TableChange {
  readonly table: string;
  readonly shape: TableShape;
  /** Gives the notes to add. It is called once the rows are in, with a `query` that already sees them. */
  readonly settle: (query: (sql: string) => Promise<Result>) => Promise<TableNotes>;
}

/** Rows to put in a table, in place of its old ones or beside them. */
export interface TableWrite extends TableChange {
  readonly source: RowSource;
  readonly mode: 'replace' | IncrementalStrategy;
  readonly hooks: SessionHooks;
  /** Set when each row is to carry its partition's key, in `partitionColumn`. */
  readonly partition?: { readonly key: string; readonly isNew: boolean } | undefined;
}

/** The query is empty for a dictionary that names its own source. */
export type RowSource = { readonly sql: string } | { readonly open: () => Promise<RowStream> };

export const partitionColumn = '__rill_partition';

/** Adds the column that holds the partition's key to a query, if the write is for a partition. */
export function withPartitionKey(select: string, { partition }: TableWrite, syntax: Syntax): string {
  if (!partition) return select;
  return `SELECT ${quoteString(partition.key, syntax)} AS ${partitionColumn}, * FROM (\n${select}\n)`;
}

export const noHooks: SessionHooks = { before: [], after: [] };

export const plainTable: TableShape = {
  kind: 'table',
  uniqueKey: [],
  partitionBy: undefined,
  properties: {},
};

interface StreamingSession {
  execute(script: string, options: StatementOptions): Promise<void>;
  stream(sql: string, options: StatementOptions): Promise<RowStream>;
}

/** Streams a query between its hooks, and ends the session when the rows end, fail or are abandoned. */
export async function streamInSession(
  session: StreamingSession,
  end: () => void | Promise<void>,
  sql: string,
  hooks: SessionHooks,
  options: StatementOptions,
): Promise<RowStream> {
  async function* thenHooks(batches: RowStream['batches']): AsyncGenerator<readonly Row[]> {
    try {
      yield* batches;
      for (const script of hooks.after) await session.execute(script, options);
    } finally {
      await end();
    }
  }
  try {
    for (const script of hooks.before) await session.execute(script, options);
    const { columns, batches } = await session.stream(sql, options);
    return { columns, batches: thenHooks(batches) };
  } catch (error) {
    await end();
    throw error;
  }
}
