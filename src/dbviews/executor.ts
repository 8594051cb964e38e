import type { Connection } from '../connectors/connection.ts';
import type { Connectors } from '../drivers/connectors.ts';
import type { Models } from '../models/models.ts';
import type { DbviewSource } from '../project/dbviews/dbview.ts';
import type { Syntax } from '../sql/syntax.ts';
import type { Clock } from '../time/clock.ts';
import type { RenderedDbview } from './render.ts';

/** The parts of an open project that a dbview needs in order to run. */
export interface DbviewHost {
  readonly folder: string;
  readonly clock: Clock;
  readonly connectors: Connectors;
  readonly models: Models;
}

/** Runs a dbview in one place: on its own database, or on the data lake. */
export interface DbviewExecutor {
  /** Gives the name by which the view's SQL reads a source. */
  tableOf(this: void, source: DbviewSource): string;
  /** Provides the tables that the view reads. `write` gives the view's SQL in the syntax of its author. */
  prepare(rendered: RenderedDbview, write: (syntax: Syntax) => string): Promise<PreparedDbview>;
}

/** A dbview's final SQL, with the connection to run it on. */
export interface PreparedDbview {
  readonly connection: Connection;
  readonly sql: string;
  /** This is set if the connection was opened for this query alone, and must be closed after it. */
  readonly closeAfterUse?: boolean;
}
