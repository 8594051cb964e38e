import { dirname, resolve, sep } from 'node:path';
import { SluiceError } from '../base/errors.ts';
import { fileLimits } from '../base/files/limits.ts';
import { systemClock } from '../time/clock.ts';
import type { Result, Row } from '../base/values/result.ts';
import { Redaction } from '../connectors/redaction.ts';

/** The rows of a Parquet, JSON, NDJSON or CSV file, typed as DuckDB reads them. */
export async function readDataFile(path: string, signal?: AbortSignal): Promise<Result> {
  const { selectFromFiles } = await import('../engines/duckdb/files.ts');
  return queryFolder(dirname(path), selectFromFiles({ paths: [resolve(path)] }), signal);
}

/** Runs a query on a DuckDB of its own, which may read the files in `folder` and cannot reach the network. */
export async function queryFolder(folder: string, sql: string, signal?: AbortSignal): Promise<Result> {
  const { openInMemory } = await import('../engines/duckdb/driver.ts');
  const redaction = new Redaction();
  redaction.replace(resolve(folder) + sep, '');
  const reader = await openInMemory({
    name: 'fixture',
    folder: resolve(folder),
    clock: () => systemClock,
    redaction,
    isolated: true,
  });
  try {
    // A stream keeps NaN and infinity, which an answer would turn into NULL.
    const { columns, batches } = await reader.stream(sql, { signal });
    const rows: (readonly Row[])[] = [];
    let cells = 0;
    for await (const batch of batches) {
      cells += batch.length * columns.length;
      if (cells > fileLimits.cells)
        throw new SluiceError(
          'query',
          `it has more than the limit of ${fileLimits.cells.toLocaleString('en')} cells`,
        );
      rows.push(batch);
    }
    return { columns, rows: rows.flat() };
  } finally {
    await reader.close();
  }
}
