import type { SqlParser } from '../engines/duckdb/parser.ts';
import type { DifferenceId, DifferenceReport } from '../base/differences/register.ts';
import type { Place } from '../base/errors.ts';
import type { DashboardContext } from '../dashboards/declared-view.ts';

/** An error or a warning that `sluice check` found in a project's files. */
export interface Problem {
  readonly severity: 'error' | 'warning';
  readonly message: string;
  readonly difference?: DifferenceId | undefined;
  /** The path of this place is relative to the project. */
  readonly place: Place;
}

/** A project under one environment, while it is being checked. */
export interface Inspection extends DashboardContext {
  readonly folder: string;
  readonly environment: string;
  readonly parser: SqlParser;
  readonly fail: (place: Place, message: string) => void;
  readonly warn: (place: Place, message: string) => void;
  /** Records a difference from Rill, which is an error if it breaks production. */
  readonly differs: (report: Omit<DifferenceReport<Place>, 'type'>) => void;
}
