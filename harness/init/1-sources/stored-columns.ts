// Reads the columns of data that lies on this machine but outside the project. No row of it is read.
import { dirname, resolve } from 'node:path';
import { SluiceError, type Column } from '../../../src/base/index.ts';
import { allOf, duckdbSyntax, findValidResource, queryFolder, quoteString } from '../../../src/index.ts';
import { scriptsOf, templatesOf, type OutsideRead } from '../../../src/index.ts';
import type { ScratchProject } from '../scratch-project.ts';

/** Gives undefined unless the read is of a Parquet or DuckDB file that can be opened. */
export async function storedColumnsOf(
  { kind, connector, name }: Pick<OutsideRead, 'kind' | 'connector' | 'name'>,
  scratch: ScratchProject,
): Promise<readonly Column[] | undefined> {
  const parts = name.split('.');
  const written =
    kind === 'files' ? /^.*\.parquet$/i.exec(name)?.[0] : databaseFile(parts[0] ?? '', connector, scratch);
  if (written === undefined || /:\/\/|^md:|\{\{/.test(written)) return undefined;
  const path = resolve(scratch.folder, written);
  const text = (value = '') => quoteString(value, duckdbSyntax);
  const schema = parts.length > 2 ? `, schema_name = ${text(parts.at(-2))}` : '';
  const source =
    kind === 'files'
      ? `read_parquet(${text(path)})`
      : `read_duckdb(${text(path)}, table_name = ${text(parts.at(-1))}${schema})`;
  try {
    return (await queryFolder(dirname(path.replace(/[*?[].*/s, 'file')), `SELECT * FROM ${source} LIMIT 0`))
      .columns;
  } catch (error) {
    if (error instanceof SluiceError) return undefined;
    throw error;
  }
}

/** The file that the project attaches under this name, or else the connector's own. */
function databaseFile(database: string, connector: string, { project }: ScratchProject): string | undefined {
  const scripts = [
    ...allOf(project, 'connector').flatMap(scriptsOf),
    ...allOf(project, 'model').flatMap(templatesOf),
  ];
  const attached = scripts
    .flatMap(({ text }) => [
      ...text.matchAll(/\bATTACH\b[\w\s]*'([^']*?([^'/.]+)(?:\.\w+)?)'(?:\s+AS\s+"?(\w+))?/gi),
    ])
    .find(([, , stem, alias = stem]) => alias?.toLowerCase() === database.toLowerCase());
  return attached?.[1] ?? findValidResource(project, 'connector', connector)?.texts.path?.text;
}
