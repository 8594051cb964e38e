import type { Syntax } from '../../sql/syntax.ts';
import type { Column, Result, Value } from '../../base/values/result.ts';
import type { DataFiles } from '../data-files.ts';
import type { ConnectorSettings } from '../config/settings.ts';

/** What differs from one outside database to the next. `DatabaseConnection` does all that they share. */
export interface DatabaseVendor {
  readonly driver: string;
  readonly syntax: Syntax;
  /** The settings that a model may give for itself, over the connector's. */
  readonly modelSettings: readonly string[];
  /** Set if its client has `exportRows`. */
  readonly exportsRows?: true;
  /** Checks the settings and loads the vendor's library. It need not connect yet. */
  client(settings: ConnectorSettings): Promise<DatabaseClient>;
  /** Whether the database refused the statement, as opposed to being out of reach or refusing the caller. */
  isStatementError(error: unknown): boolean;
}

export interface DatabaseClient {
  /**
   * Runs a query. There is a first page even with no rows, and the next is fetched only when asked for.
   * The generator stops the query on the server when the signal fires.
   */
  pages(query: DatabaseQuery): AsyncGenerator<Result, void>;
  /** Writes a query's rows to a file in `folder`. Undefined if DuckDB would not read them back exactly. */
  exportRows?(query: DatabaseQuery, folder: string): Promise<DataFiles | undefined>;
  close(): Promise<void>;
}

export interface DatabaseQuery {
  readonly sql: string;
  readonly parameters: Readonly<Record<string, Value>> | undefined;
  readonly pageRows: number;
  /** Set if no more rows than this will be read. */
  readonly maxRows?: number | undefined;
  /** True if the rows are for a model's table, and not for an answer. */
  readonly feedsModel?: boolean | undefined;
  readonly signal: AbortSignal;
}

/** A type, and how to read a value of it, other than NULL, from what the vendor's library gives. */
export interface ValueReader<Raw> extends Pick<Column, 'type'> {
  readonly read: (raw: Raw) => Value;
}

export type TextReader = ValueReader<string>;

export interface ColumnReader<Raw> extends ValueReader<Raw>, Column {}

export function pageOf<Raw>(
  fields: readonly ColumnReader<Raw>[],
  rows: readonly (readonly (Raw | null | undefined)[])[],
): Result {
  return {
    columns: fields.map(({ name, type }) => ({ name, type })),
    rows: rows.map((row) =>
      fields.map(({ read }, at) => {
        const raw = row[at];
        return raw === null || raw === undefined ? null : read(raw);
      }),
    ),
  };
}

/** Gathers the rows of a library's stream into pages. `fields` is a function, as some know them only with the rows. */
export async function* pagesOf(
  fields: () => readonly ColumnReader<unknown>[],
  stream: AsyncIterable<unknown[]>,
  pageRows: number,
): AsyncGenerator<Result, void> {
  let rows: unknown[][] = [];
  for await (const row of stream) {
    rows.push(row);
    if (rows.length < pageRows) continue;
    yield pageOf(fields(), rows);
    rows = [];
  }
  yield pageOf(fields(), rows);
}

/** The database rejected the statement, and said so in a reply for which its library throws no error. */
export class RejectedStatementError extends Error {}
