// The files that stores and databases hand to an engine.

import type { Connection, StreamOptions } from './connection.ts';

/** Files on this machine that an engine reads as one table. */
export interface DataFiles {
  readonly paths: readonly string[];
  /** Set if the files are copies: the original of each path, which a column of file names shows. */
  readonly uris?: readonly string[] | undefined;
  /** `csv`, `tsv`, `json`, `ndjson` or `parquet`. By default the first path's extension decides. */
  readonly format?: string | undefined;
  /** Named arguments for the reader, such as `delim`. */
  readonly options?: Readonly<Record<string, unknown>> | undefined;
  /** Further arguments, each written as SQL by the model's author. */
  readonly sqlOptions?: Readonly<Record<string, string>> | undefined;
}

/** Finds and downloads the files behind the URLs in a model's SQL. */
export interface RemoteFiles {
  /** The URIs that a glob matches, sorted. */
  list(pattern: string, secrets: readonly StoreSecret[]): Promise<string[]>;
  /** The copies of what each of the patterns matches, sorted. A pattern that matches nothing is an error. */
  copy(patterns: readonly string[], secrets: readonly StoreSecret[]): Promise<CopiedFile[][]>;
}

export interface CopiedFile {
  /** The remote address, without its secrets. */
  readonly uri: string;
  readonly path: string;
}

/** Credentials that a model's SQL declares for a store, as the settings that a connector file would give. */
export interface StoreSecret {
  readonly driver: string;
  readonly settings: Readonly<Record<string, unknown>>;
}

/** A connection that may hand over a query's rows as files, which an engine loads faster than a stream. */
export interface Exporter {
  /** Returns undefined if these rows can only be streamed. */
  exportRows(sql: string, options?: StreamOptions): Promise<ExportedFiles | undefined>;
}

/** Temporary files that hold a query's rows. */
export interface ExportedFiles extends DataFiles {
  /** Removes the files. */
  readonly release: () => Promise<void>;
}

export function isExporter(connection: Connection): connection is Connection & Exporter {
  return 'exportRows' in connection;
}
