import type { Connection } from '../connectors/connection.ts';
import type { Connectors } from '../drivers/connectors.ts';
import type { Models } from '../models/models.ts';
import type { Source } from '../project/dbviews/dbview.ts';
import type { Syntax } from '../sql/syntax.ts';
import type { Clock } from '../time/clock.ts';
import type { Rendered } from './render.ts';

/** The parts of an open project that a dbview needs in order to run. */
export interface Project {
  readonly folder: string;
  readonly clock: Clock;
  readonly connectors: Connectors;
  readonly models: Models;
}

/** Runs a dbview in one place: on its own database, or on the data lake. */
export interface Venue {
  /** Gives the name by which the view's SQL reads a source. */
  tableOf(this: void, source: Source): string;
  /** Provides the tables that the view reads. `write` gives the view's SQL in the syntax of its author. */
  prepare(rendered: Rendered, write: (syntax: Syntax) => string): Promise<Prepared>;
}

/** A dbview's final SQL, with the connection to run it on. */
export interface Prepared {
  readonly connection: Connection;
  readonly sql: string;
  /** This is set if the connection was opened for this query alone, and must be closed after it. */
  readonly isOwn?: boolean;
}
