// The quick way into DuckDB: PostgreSQL writes CSV and DuckDB reads it, and no value passes through JavaScript.
import { createWriteStream } from 'node:fs';
import { join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { to as copyTo } from 'pg-copy-streams';
import { postgresSyntax } from '../../../sql/outside-syntaxes.ts';
import { isKeyword, significantTokens } from '../../../sql/tokens.ts';
import { isMeasured } from '../measured-types.ts';
import type { DatabaseQuery } from '../vendor.ts';
import type { DataFiles } from '../../data-files.ts';
import type { PostgresSessions } from './sessions.ts';
import { postgresColumnReader, type PostgresColumnReader } from './values.ts';

/** Copies a query's rows to a CSV file. Returns undefined if a column would not come out as it does when streamed. */
export async function copyToFile(
  sessions: PostgresSessions,
  query: DatabaseQuery,
  folder: string,
): Promise<DataFiles | undefined> {
  if (isKeyword(significantTokens(query.sql, postgresSyntax)[0], 'SHOW', 'EXPLAIN')) return undefined;
  const session = await sessions.begin(query.signal);
  try {
    const source = `(\n${query.sql}\n) AS source`;
    const described = await session.wait(session.client.query(`SELECT * FROM ${source} LIMIT 0`));
    const fields = described.fields.map((field) => postgresColumnReader(field, session.textArrays));
    const selected = fields.map((field, at) => csvExpression(field, `c${at}`));
    if (selected.includes(undefined) || !haveUsableNames(fields)) return undefined;

    const path = join(folder, 'rows.csv');
    const select = `SELECT ${selected.join(', ')} FROM ${source} (${fields.map((_, at) => `c${at}`).join(', ')})`;
    // Blank text alone in its row would be an empty line, which DuckDB skips.
    const quoting = fields.length === 1 ? ', FORCE_QUOTE *' : '';
    const csv = session.client.query(copyTo(`COPY (${select}) TO STDOUT (FORMAT csv, NULL '\\N'${quoting})`));
    await session.wait(
      pipeline(csv, createWriteStream(path, { highWaterMark: 1 << 20 }), { signal: query.signal }),
    );
    const columns = Object.fromEntries(fields.map((field) => [field.name, duckdbType(field)]));
    return { paths: [path], format: 'csv', options: { ...csvDialect, columns } };
  } finally {
    await session.end();
  }
}

const longestRow = 64 << 20;

const csvDialect = {
  auto_detect: false,
  header: false,
  delim: ',',
  quote: '"',
  escape: '"',
  new_line: '\\n',
  nullstr: '\\N',
  allow_quoted_nulls: false,
  hive_partitioning: false,
  // Threads guess where a row starts, and text that itself looks like CSV misleads them.
  parallel: false,
  max_line_size: longestRow,
  buffer_size: longestRow,
};

function csvExpression({ typeName, type }: PostgresColumnReader, column: string): string | undefined {
  if (isMeasured(type) || typeName === 'timetz') return undefined;
  switch (type.kind) {
    case 'list':
    case 'bytes':
    case 'interval':
      return undefined;
    case 'decimal':
      return `nullif(${column}, 'NaN')`;
    case 'date':
    case 'timestamp':
      return instantText(typeName === 'timestamptz' ? `(${column} AT TIME ZONE 'UTC')` : column);
    default:
      return column;
  }
}

/** The SQL for a date or timestamp as DuckDB reads it: infinity is NULL, and `(BC)` follows the date. */
function instantText(value: string): string {
  return String.raw`CASE WHEN NOT isfinite(${value}) THEN NULL WHEN ${value} >= '0001-01-01' THEN ${value}::text
    ELSE regexp_replace(${value}::text, '^(\S+)(.*) BC$', '\1 (BC)\2') END`;
}

function duckdbType({ type }: PostgresColumnReader): string {
  if (type.kind === 'integer') return `${type.signed ? '' : 'U'}INT${type.bits}`;
  if (type.kind === 'float') return type.bits === 32 ? 'FLOAT' : 'DOUBLE';
  if (type.kind === 'decimal') return `DECIMAL(${type.precision}, ${type.scale})`;
  return type.kind.toUpperCase();
}

/** The names become the keys of an object, which merges equal keys and puts numbers first. */
function haveUsableNames(fields: readonly PostgresColumnReader[]): boolean {
  const names = new Set(fields.map(({ name }) => name.toLowerCase()));
  return names.size > 0 && names.size === fields.length && !fields.some(({ name }) => /^\d+$/.test(name));
}
