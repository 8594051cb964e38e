// What `sluice mutate` finds, as plain data. Every path is absolute, and is the user's own: a file of the
// project folder, or the suite for files that are written inside it.
import type { Place } from '../../src/base/index.ts';
import type { TestName } from '../coverage/report.ts';

export interface MutationReport {
  /** Policy mutants first, then by path and line. */
  readonly mutants: readonly MutantResult[];
  /** The unchanged text of each file that has a mutant, by path. */
  readonly sources: Readonly<Record<string, string>>;
  readonly policies: MutationScore;
  /** Over all mutants, the policies' included. */
  readonly total: MutationScore;
}

export interface MutationScore {
  /** Killed or timed out. */
  readonly caught: number;
  readonly survived: number;
  /** Mutants that do not build are left out of the percentage. */
  readonly unbuildable: number;
  /** `caught` of `caught + survived`, from 0 to 100, rounded down to a tenth. 100 where there are none. */
  readonly percent: number;
}

export type MutationKind =
  | 'open_access'
  | 'drop_row_filter'
  | 'invert_row_filter'
  | 'drop_exclusion'
  | 'invert_exclusion'
  | 'drop_condition'
  | 'invert_condition'
  | 'swap_aggregate'
  | 'drop_distinct'
  | 'move_boundary'
  | 'change_join'
  | 'drop_term'
  | 'change_unique_key'
  | 'change_calendar';

export interface Mutation {
  readonly kind: MutationKind;
  /** True in a `security` block, and wherever the changed text reads `.user`. */
  readonly policy: boolean;
  readonly place: Place;
  /** What was changed, such as `measure sales.revenue` or `row filter of sales`. */
  readonly subject: string;
  /** How it was changed, such as `DISTINCT is dropped` or `everyone is let in`. */
  readonly summary: string;
  readonly change: ChangedLines;
}

/** The whole lines that differ, less their common indentation. `after` is empty where lines are deleted. */
export interface ChangedLines {
  readonly before: string;
  readonly after: string;
}

export interface MutantResult extends Mutation {
  readonly status: 'killed' | 'timed_out' | 'survived' | 'unbuildable';
  /** How many tests reach it. With none, it survives unless it does not build. */
  readonly reachedBy: number;
  /** How many of those ran before one failed. */
  readonly testsRun: number;
  readonly caughtBy?: TestName | undefined;
  /** The first line of the error, for a mutant that does not build. */
  readonly buildError?: string | undefined;
  /** Only a survivor has one. */
  readonly remedy?: SurvivorAdvice | undefined;
}

export interface SurvivorAdvice {
  /** Why it survives, and what would change that. */
  readonly advice: string;
  readonly test?: SuggestedTest | undefined;
}

export interface SuggestedTest {
  readonly suite: string;
  /** One entry of `tests`, not indented. */
  readonly yaml: string;
  /** True if it was run, and got another outcome from the mutant than from the project. Else it is a sketch. */
  readonly proven: boolean;
}
