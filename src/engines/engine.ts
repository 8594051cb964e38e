import type { Result, Row, RowStream } from '../base/values/result.ts';
import type { OlapConnection, StatementOptions } from '../connectors/connection.ts';
import type { DataFiles, RemoteFiles } from '../connectors/data-files.ts';
import type { SessionHooks } from './session-hooks.ts';
import type { TableWriter, TableShape } from './table-writer.ts';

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
