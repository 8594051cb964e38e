/**
 * What happens in production to a project that relies on a difference.
 *
 * - `leak`: Rill shows what Sluice hides.
 * - `refused`: Rill fails where Sluice answers.
 * - `differs`: Rill gives another answer.
 */
export type Severity = 'leak' | 'refused' | 'differs';

/** One way in which Sluice does not do what Rill does. */
export interface Difference {
  readonly severity: Severity;
  /** What Rill does, in one or two whole sentences. */
  readonly rill: string;
  /** What to write instead, in one whole sentence. */
  readonly instead: string;
  /** A few lines of YAML or SQL that meet the difference, for `docs/differences.md`. */
  readonly example: string;
  /** The one engine on which Rill does this. */
  readonly engine?: string;
  /**
   * Set where a release listed the difference as a warning, since suites that meet it must keep passing, and
   * where the file is right as it stands and only its deployment needs care.
   */
  readonly warnsOnly?: true;
}

/** Declares the differences of one area by their ids. Suites name these ids, so an id is kept for good. */
export function defineDifferences<Id extends string>(
  entries: Record<Id, Difference>,
): Readonly<Record<Id, Difference>> {
  return entries;
}
