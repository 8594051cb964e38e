import type { Answer, Place, SluiceError } from '../../src/base/index.ts';
import type { MatchLeniency } from './match/fingerprint.ts';

export type Outcome = { readonly answer: Answer } | { readonly error: SluiceError | Error };

/** Whether a test's outcome is the expected one, and if not, why. */
export type Verdict = { readonly ok: true } | Failure;

/** Why a test failed. It is plain data, so that it can cross processes and be drawn by any reporter. */
export interface Failure {
  readonly ok: false;
  readonly reason: FailureReason;
  /** The failure in one line. */
  readonly summary: string;
  /** What the table cannot show: an error's message, a hint. Each may span lines. */
  readonly notes: readonly string[];
  /** The line most worth opening: the first expected row that differs, the result, or an error's own place. */
  readonly place?: Place | undefined;
  readonly diff?: Diff | undefined;
}

export type FailureReason =
  | 'no_result' // the test expects nothing yet
  | 'bad_result' // the expectation cannot be read
  | 'not_asked' // the project or engine failed, or Sluice has a bug
  | 'not_built' // `resource_status` lists errors where none was expected
  | 'unexpected_error'
  | 'missing_error'
  | 'wrong_error'
  | 'columns'
  | 'rows'
  | 'order'
  | 'difference' // the test relies on a difference from Rill
  | 'table' // another table served the query
  | 'cross_check'; // a rollup and its base table disagree

/** How two tables differ, row by row, ready for a reporter to draw. */
export interface Diff {
  /** What the `-` and `+` sides are called. */
  readonly labels: readonly [string, string];
  readonly columns: readonly DiffColumn[];
  /** Rows that differ, with a few equal ones around them. */
  readonly rows: readonly DiffRow[];
  /** The counts cover the whole result, even where `rows` is cut short. */
  readonly counts: Readonly<Record<RowChange | 'same', number>>;
}

export interface DiffColumn {
  readonly name: string;
  readonly numeric: boolean;
  readonly only?: 'expected' | 'actual' | undefined;
}

export type RowChange = 'changed' | 'missing' | 'unexpected' | 'moved';

export type DiffRow =
  | { readonly kind: 'same' | 'unexpected'; readonly actual: readonly DiffCell[] }
  | { readonly kind: 'missing'; readonly expected: readonly DiffCell[] }
  | {
      readonly kind: 'changed';
      readonly expected: readonly DiffCell[];
      readonly actual: readonly DiffCell[];
      /** Indexes of the columns that differ. */
      readonly differing: readonly number[];
      /** Where lists and structs differ inside, such as `tags[2]: expected "a", actual "b"`. */
      readonly details: readonly string[];
    }
  /** Positions count from 1. */
  | {
      readonly kind: 'moved';
      readonly actual: readonly DiffCell[];
      readonly from: number;
      readonly to: number;
    }
  /** Rows left out: `same` of them are equal, and `different` are past the limit of a diff. */
  | { readonly kind: 'gap'; readonly same: number; readonly different: number };

/** `text` is a string value, to be quoted where it could be mistaken; `literal` is anything else. */
export type DiffCell =
  { readonly kind: 'null' | 'absent' } | { readonly kind: 'text' | 'literal'; readonly text: string };

export interface AnswerComparison extends Pick<
  MatchLeniency,
  'tolerance' | 'absoluteTolerance' | 'floatTolerance'
> {
  /** The names of the two answers, such as `['base table', 'rollup']`. */
  readonly labels: readonly [string, string];
  readonly ordered?: boolean | undefined;
}
