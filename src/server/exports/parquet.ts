import { createReadStream } from 'node:fs';
import { mkdtemp, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { plainTable } from '../../engines/table-writer.ts';
import { noHooks } from '../../engines/session-hooks.ts';
import { Redaction } from '../../connectors/redaction.ts';
import { duckdbSyntax, quoteString } from '../../sql/syntax.ts';
import { systemClock } from '../../time/clock.ts';
import type { Column, LogicalType, RowStream } from '../../base/values/result.ts';

/** A DuckDB of its own takes the rows in batches and writes the file, which is then sent from disk. */
export async function* parquetOf(rows: RowStream, signal: AbortSignal): AsyncGenerator<Uint8Array> {
  const folder = await mkdtemp(join(tmpdir(), 'sluice-export-'));
  try {
    yield* createReadStream(await writeFile(rows, folder, signal)) as AsyncIterable<Buffer>;
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

async function writeFile(
  { columns, batches }: RowStream,
  folder: string,
  signal: AbortSignal,
): Promise<string> {
  const { openInMemory } = await import('../../engines/duckdb/driver.ts');
  const context = { name: 'export', folder, clock: () => systemClock, redaction: new Redaction() };
  const duckdb = await openInMemory({ ...context, isolated: true });
  try {
    const source = { open: async () => ({ columns: storable(columns), batches }) };
    await duckdb.tables.write(
      {
        table: 'exported',
        shape: plainTable,
        source,
        mode: 'replace',
        hooks: noHooks,
        settle: async () => new Map(),
      },
      { signal },
    );
    const path = join(folder, 'rows.parquet');
    await duckdb.execute(`COPY exported TO ${quoteString(path, duckdbSyntax)} (FORMAT parquet)`, { signal });
    return path;
  } finally {
    await duckdb.close();
  }
}

/** A query may give one name to two columns, and a file may not. */
function storable(columns: readonly Column[]): Column[] {
  const taken = new Set<string>();
  return columns.map(({ name: given, type }) => {
    let name = given || 'column';
    for (let copy = 2; taken.has(name.toLowerCase()); copy++) name = `${given}_${copy}`;
    taken.add(name.toLowerCase());
    return { name, type: exact(type) };
  });
}

/** Parquet has no integer past 64 bits, and DuckDB would write one, such as any sum, as a float. */
function exact(type: LogicalType): LogicalType {
  switch (type.kind) {
    case 'integer':
      return type.bits > 64 ? { kind: 'decimal', precision: 38, scale: 0 } : type;
    case 'list':
      return { ...type, element: exact(type.element) };
    case 'map':
      return { ...type, key: exact(type.key), value: exact(type.value) };
    case 'struct':
      return { ...type, fields: storable(type.fields) };
    default:
      return type;
  }
}
