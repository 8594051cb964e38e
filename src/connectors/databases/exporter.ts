import type { Connection, StreamOptions } from '../connection.ts';
import type { DataFiles } from '../data-files.ts';

/** A connection that may hand over a query's rows as files, which an engine loads faster than a stream. */
export interface Exporter {
  /** Returns undefined if these rows can only be streamed. */
  exportRows(sql: string, options?: StreamOptions): Promise<ExportedRows | undefined>;
}

export interface ExportedRows extends DataFiles {
  /** Removes the files. */
  readonly release: () => Promise<void>;
}

export function isExporter(connection: Connection): connection is Connection & Exporter {
  return 'exportRows' in connection;
}
