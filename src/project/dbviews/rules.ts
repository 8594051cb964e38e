// The rules on which sources a dbview may read, and which dialects it may be translated from.
import type { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { findByName, namesOf, sameName } from '../names.ts';
import type { Dbview, DbviewSource, SharedFiles } from './dbview.ts';

export function sourceError(name: string, { sources, errors }: SharedFiles): SluiceError | undefined {
  const source = findByName(sources, name);
  return source ? source.error : errors.sources;
}

/** The source that a dbview may read under this name, or why it may not. */
export function sourceFor(
  name: string,
  { connection, translated, shared }: Pick<Dbview, 'connection' | 'translated' | 'shared'>,
): DbviewSource | string {
  const source = findByName(shared.sources, name);
  if (!source) {
    const hint = didYouMean(name, namesOf(shared.sources));
    return `a dbview can only read sources, and "${name}" is not in models/sources.yml${hint}`;
  }
  if (!sameName(source.connection, connection)) {
    return `a dbview and its sources must have the same connection, but this has "${connection}" and the source "${name}" has "${source.connection}"`;
  }
  if (translated && !source.isLoaded) {
    return `with translate_to_duckdb the view reads the data lake, so the source "${name}" needs "load_to_vdl: true"`;
  }
  return source;
}

/** The dialect in which a driver's SQL is translated, where that has another name. */
export function dialectOf(driver: string): string {
  return driver === 'athena' ? 'trino' : driver;
}

const translatedDialects = 'postgres mysql sqlite snowflake bigquery redshift spark trino'.split(' ');

export function translationObstacle(connection: string, driver: string): string | undefined {
  if (translatedDialects.includes(dialectOf(driver))) return undefined;
  return driver === 'duckdb'
    ? `translate_to_duckdb is not allowed on "${connection}", which is a DuckDB connection already`
    : `translate_to_duckdb cannot translate from ${driver}, only from ${translatedDialects.join(', ')}`;
}
