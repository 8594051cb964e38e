import type { Connection } from '../connectors/connection.ts';
import type { Connectors } from '../drivers/connectors.ts';
import type { Models } from '../models/models.ts';
import type { Source } from '../project/dbviews/dbview.ts';
import type { Syntax } from '../sql/syntax.ts';
import type { Clock } from '../time/clock.ts';
import type { Rendered } from './render.ts';

export interface Project {
  readonly folder: string;
  readonly clock: Clock;
  readonly connectors: Connectors;
  readonly models: Models;
}

/** Where a dbview runs: its own database, or the data lake. */
export interface Venue {
  /** What the SQL calls a source here. */
  tableOf(this: void, source: Source): string;
  /** Provides the tables that the view reads. `write` gives its SQL, for the syntax that the author wrote in. */
  prepare(rendered: Rendered, write: (syntax: Syntax) => string): Promise<Prepared>;
}

export interface Prepared {
  readonly connection: Connection;
  readonly sql: string;
  /** Set if the connection was opened for this query alone. */
  readonly isOwn?: boolean;
}
