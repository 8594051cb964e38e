import type { Result } from '../base/values/result.ts';

/** A run that keeps nothing and reaches nothing outside, unless it is `live`. */
export interface Sandbox {
  /** The driver that serves as the default OLAP, whatever the project names. */
  readonly olap?: string | undefined;
  /**
   * The server behind every ClickHouse connector; asked for on first use. The driver makes a fresh
   * database on it, and drops that on close. DuckDB connectors are in memory.
   */
  readonly clickhouse: () => Promise<ClickHouseServer>;
  /** Rows that stand in for the model of that name, or make a new table. */
  readonly fixtures?: Readonly<Record<string, Result>> | undefined;
  /** Connectors that may connect, and the secrets that only they see. */
  readonly live?: readonly string[] | undefined;
  readonly secrets?: Readonly<Record<string, string>> | undefined;
  /** Leave the databases behind, to be looked at. */
  readonly keep?: boolean | undefined;
  /** Milliseconds after which the engine itself stops a statement, for one that cannot be aborted. */
  readonly statementTimeout?: number | undefined;
}

/** `embedded` is chdb in this process. */
export type ClickHouseServer = { readonly kind: 'embedded' } | { readonly kind: 'url'; readonly url: string };
