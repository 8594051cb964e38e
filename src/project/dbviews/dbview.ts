import type { Place, SluiceError, SourceText } from '../../base/errors.ts';
import type { BrokenFile, Template } from '../../templates/jinja/index.ts';
import type { ResourceBase } from '../resource.ts';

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
