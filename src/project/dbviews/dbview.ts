import type { Place, SluiceError, SourceText } from '../../base/errors.ts';
import type { BrokenFile, Template } from '../../templates/jinja/index.ts';
import type { ResourceBase } from '../resource.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import { findByName, namesOf, sameName } from '../names.ts';

/** A query that runs on its own database each time it is asked, or translated on the data lake. */
export interface Dbview extends ResourceBase {
  readonly kind: 'dbview';
  readonly template: Template;
  readonly connection: string;
  readonly translated: boolean;
  readonly shared: SharedFiles;
  /** An error in a shared file that fails the view, whatever its template renders. */
  readonly obstacle: SluiceError | undefined;
}

/** An entry of `models/sources.yml`. One that is loaded to the data lake is also a model of its name. */
export interface DbviewSource {
  readonly name: string;
  readonly connection: string;
  /** The table's name as SQL, in the dialect of its database. */
  readonly table: string;
  readonly isLoaded: boolean;
  /** The first error in its entry, which fails the views that read it. */
  readonly error: SluiceError | undefined;
  readonly place: Place;
}

/** The files that all dbviews share. An error in one of them fails only the views that need it. */
export interface SharedFiles {
  readonly sources: readonly DbviewSource[];
  readonly macros: ReadonlyMap<string, Template | BrokenFile>;
  readonly projectVariables: unknown;
  readonly context: ContextFile | undefined;
  readonly lake: string;
  /** Why a connection cannot be used, by its name in lower case: its entry is wrong, or its URI is not set. */
  readonly unusableConnections: ReadonlyMap<string, SluiceError>;
  readonly errors: {
    /** An error in a file of connections. It explains any connection that is not found. */
    readonly connections: SluiceError | undefined;
    readonly projectVariables: SluiceError | undefined;
    /** An error in the file of sources. It explains any source that is not found. */
    readonly sources: SluiceError | undefined;
    /** The context file runs before every view, and may be what refuses a caller. */
    readonly context: SluiceError | undefined;
  };
}

export interface ContextFile {
  readonly path: string;
  /** The source is undefined for a Python file, which Sluice does not run. */
  readonly source: SourceText | undefined;
}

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
