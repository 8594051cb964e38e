import type { Observer } from '../base/events.ts';
import type { Dialect } from '../sql/dialect.ts';
import type { Syntax } from '../sql/syntax.ts';
import type { Column, Result, RowOrder, RowStream, Value } from '../base/values/result.ts';

export interface StatementOptions {
  readonly signal?: AbortSignal | undefined;
  /** The observer is told of the statement before it runs. */
  readonly observer?: Observer | undefined;
}

export interface QueryOptions extends StatementOptions {
  /** Stop reading after this many rows. It is the caller who decides whether more is an error. */
  readonly maxRows?: number | undefined;
  /** Values for `:name` in an outside database's statement, and for `$name` in DuckDB's. */
  readonly parameters?: Readonly<Record<string, Value>> | undefined;
}

export interface StreamOptions extends StatementOptions {
  /** The reading model's own settings, such as `project_id`. An outside database applies or refuses each. */
  readonly properties?: Readonly<Record<string, unknown>> | undefined;
}

/**
 * Moves statements and rows. Calls may overlap. A statement that the database refuses is a
 * `query` error with the database's message; a database out of reach is `unavailable`.
 */
export interface Connection {
  /** The connector's name in the project. */
  readonly name: string;
  readonly syntax: Syntax;
  /** Runs one statement that only reads. */
  query(sql: string, options?: QueryOptions): Promise<Result>;
  /** Like `query`, but NaN and infinity stay. The caller must start reading, or the connection is never released. */
  stream(sql: string, options?: StreamOptions): Promise<RowStream>;
  /** The order that the statement's outermost ORDER BY gives to its result, whose columns are `columns`. */
  orderOf(sql: string, columns: readonly Column[]): Promise<RowOrder>;
  close(): Promise<void>;
}

/** An engine that holds models and answers metrics queries. */
export interface OlapConnection extends Connection {
  readonly dialect: Dialect;
  /** Runs statements that may write, and drops their rows. */
  execute(sql: string, options?: StatementOptions): Promise<void>;
  /** A query's columns, without running it. */
  describe(sql: string, options?: StatementOptions): Promise<readonly Column[]>;
}
