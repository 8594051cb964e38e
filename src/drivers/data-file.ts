import { basename, dirname, resolve, sep } from 'node:path';
import { systemClock } from '../time/clock.ts';
import type { Result } from '../base/values/result.ts';
import { Redaction } from '../connectors/redaction.ts';

/** The rows of a Parquet, JSON, NDJSON or CSV file, typed as DuckDB reads them. */
export async function readDataFile(path: string): Promise<Result> {
  const [{ openInMemory }, { selectFromFiles }] = await Promise.all([
    import('../engines/duckdb/driver.ts'),
    import('../engines/duckdb/files.ts'),
  ]);
  const folder = dirname(resolve(path));
  const redaction = new Redaction();
  redaction.replace(folder + sep, '');
  const reader = await openInMemory({
    name: basename(path),
    folder,
    clock: () => systemClock,
    redaction,
    isolated: true,
  });
  try {
    return await reader.query(selectFromFiles({ paths: [resolve(path)] }));
  } finally {
    await reader.close();
  }
}
