import { basename } from 'node:path';
import { SluiceError } from '../../base/errors.ts';
import { duckdbSyntax, quoteName, quoteString } from '../../sql/syntax.ts';
import { isRecord } from '../../base/values/result.ts';
import type { DataFiles } from '../../connectors/data-files.ts';

const readers: ReadonlyMap<string, string> = new Map([
  ['csv', 'read_csv'],
  ['tsv', 'read_csv'],
  ['txt', 'read_csv'],
  ['json', 'read_json'],
  ['jsonl', 'read_json'],
  ['ndjson', 'read_json'],
  ['parquet', 'read_parquet'],
]);

/** Rill infers the types of a CSV or JSON file from this many rows, which is about ten times DuckDB's default. */
const sampledRows = 200_000;

export function readerOf(name: string): string | undefined {
  const parts = name
    .toLowerCase()
    .replace(/\.(gz|zst)$/, '')
    .split('.');
  return readers.get(parts.at(-1) ?? '');
}

export function selectFromFiles({ paths, uris, format, options = {}, sqlOptions }: DataFiles): string {
  const file = basename(paths[0] ?? '');
  const reader = readerOf(format ?? file);
  if (!reader) {
    const problem =
      format === undefined ? `cannot tell the format of "${file}"` : `unknown format "${format}"`;
    throw new SluiceError('project', `${problem}; set \`format\` to csv, tsv, json, ndjson or parquet`);
  }
  const written = {
    ...(reader !== 'read_parquet' && { sample_size: sampledRows }),
    ...Object.fromEntries(Object.entries(options).map(([key, value]) => [key, duckdbLiteral(value)])),
    ...sqlOptions,
  };
  const named = Object.entries(written).map(([key, sql]) => `, ${quoteName(key, duckdbSyntax)} = ${sql}`);
  const column = uris && filenameColumn(options.filename);
  const star = uris && column ? `* REPLACE (${asUri(column, paths, uris)})` : '*';
  return `SELECT ${star} FROM ${reader}(${duckdbLiteral(paths.map(literalPath))}${named.join('')})`;
}

/** Escapes the characters in a real file's path that DuckDB would read as a glob. */
export function literalPath(path: string): string {
  return path.replace(/[*?[]/g, '[$&]');
}

export function filenameColumn(given: unknown): string | undefined {
  if (typeof given === 'string') return given;
  return given ? 'filename' : undefined;
}

/** A select item that shows a column of paths as the URIs that they are copies of. */
export function asUri(column: string, paths: readonly string[], uris: readonly string[]): string {
  const name = quoteName(column, duckdbSyntax);
  return `coalesce((${duckdbLiteral(uris)})[list_position(${duckdbLiteral(paths)}, ${name})], ${name}) AS ${name}`;
}

export function duckdbLiteral(value: unknown): string {
  if (typeof value === 'string') return quoteString(value, duckdbSyntax);
  if (Array.isArray(value)) return `[${value.map(duckdbLiteral).join(', ')}]`;
  if (!isRecord(value)) return String(value);
  return `{${Object.entries(value)
    .map(([key, member]) => `${duckdbLiteral(key)}: ${duckdbLiteral(member)}`)
    .join(', ')}}`;
}
