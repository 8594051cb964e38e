import { mkdir, mkdtemp, rm, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { duckdbSyntax, quoteString } from '../../sql/syntax.ts';
import type { FixtureLoader } from '../engine.ts';
import type { TableWriter } from '../table-writer.ts';
import { noHooks } from '../session-hooks.ts';
import { fixtureLoaderOn } from '../load-rows.ts';
import { literalPath } from './files.ts';
import { typeName } from './load.ts';

/** Loads a fixture that comes as CSV with DuckDB's own reader, which is many times faster than its appender. */
export function duckdbFixtureLoader(tables: TableWriter, projectFolder: string): FixtureLoader {
  const byRows = fixtureLoaderOn(tables);
  return {
    ...byRows,
    async load(table, fixture, shape) {
      if (!fixture.csv) return byRows.load(table, fixture, shape);
      // A test's DuckDB can be sure to read only inside its copy of the project.
      await mkdir(join(projectFolder, 'tmp'), { recursive: true });
      const folder = await mkdtemp(join(projectFolder, 'tmp', 'fixture-'));
      try {
        const path = join(folder, 'rows.csv');
        const { bytes, delimiter, quotesAll } = fixture.csv;
        await writeFile(path, bytes);
        const format = `delim = ${literal(delimiter)}, allow_quoted_nulls = ${quotesAll}, ${plainFormat}`;
        const types = fixture.columns.map(({ name, type }) => `${literal(name)}: ${literal(typeName(type))}`);
        const sql = `FROM read_csv(${literal(literalPath(path))}, columns = {${types.join(', ')}}, ${format})`;
        await tables.write({
          table,
          shape,
          source: { sql },
          mode: 'replace',
          hooks: noHooks,
          settle: async () => new Map(),
        });
      } finally {
        await rm(folder, { recursive: true, force: true });
      }
    },
  };
}

const plainFormat = `auto_detect = false, header = true, quote = '"', escape = '"', hive_partitioning = false`;

function literal(text: string): string {
  return quoteString(text, duckdbSyntax);
}
