import type { Syntax } from '../../sql/syntax.ts';
import type { Column, Result, Value } from '../../base/values/result.ts';
import type { DataFiles } from '../data-files.ts';
import type { Settings } from './settings.ts';

/** What differs from one outside database to the next. `openDatabase` makes a `Connection` of it. */
export interface Vendor {
  readonly driver: string;
  readonly syntax: Syntax;
  /** The settings that a model may give for itself, over the connector's. */
  readonly modelSettings: readonly string[];
  /** Set if its client has `exportRows`. */
  readonly exportsRows?: true;
  /** Checks the settings and loads the vendor's library. It need not connect yet. */
  client(settings: Settings): Promise<Client>;
  /** Whether the database refused the statement, as opposed to being out of reach or refusing the caller. */
  isRefusal(error: unknown): boolean;
}

export interface Client {
  /**
   * Runs a query. There is a first page even with no rows, and the next is fetched only when asked for.
   * The generator stops the query on the server when the signal fires.
   */
  pages(query: Query): AsyncGenerator<Result, void>;
  /** Writes a query's rows to a file in `folder`. Undefined if DuckDB would not read them back exactly. */
  exportRows?(query: Query, folder: string): Promise<DataFiles | undefined>;
  close(): Promise<void>;
}

export interface Query {
  readonly sql: string;
  readonly parameters: Readonly<Record<string, Value>> | undefined;
  /** The most rows that a page should have. */
  readonly pageRows: number;
  /** Set if no more rows than this will be read. */
  readonly maxRows?: number | undefined;
  readonly signal: AbortSignal;
}

/** A type, and how to read a value of it, other than NULL, from what the vendor's library gives. */
export interface Reader<Raw> extends Pick<Column, 'type'> {
  readonly read: (raw: Raw) => Value;
}

export interface Field<Raw> extends Reader<Raw>, Column {}

export function pageOf<Raw>(
  fields: readonly Field<Raw>[],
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

/** The database refused the statement, and said so in an answer, not in an error of its library. */
export class Refusal extends Error {}
