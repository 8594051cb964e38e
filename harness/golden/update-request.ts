import type { FileEncoding, Place, YamlFile } from '../../src/base/index.ts';
import type { Failure, Keys, Outcome, SuiteFormat } from '../compare/index.ts';

/** A risky kind of result that an update writes only if `--accept` names it. */
export type Acceptance = 'differences' | 'errors';

/** One test or step, run on one engine. Pass those that passed too: engines must agree on a shared result. */
export interface ObservedRun {
  /** Leads to the test or step: `['tests', 'name']`, `['tests', 'name', 'steps', 0]` or, for Rill, `['tests', 0]`. */
  readonly keys: Keys;
  readonly engine: string;
  /** Every engine that this test applies to, whether it ran or not. Default: those that ran. */
  readonly engines?: readonly string[] | undefined;
  readonly outcome: Outcome;
  /** Why this outcome must not be written, such as a failed rollup cross-check. */
  readonly forbidden?: string | undefined;
  /** True if the answer's rows tell of a resource that does not build. */
  readonly listsBuildError?: boolean | undefined;
}

/** A suite's text and the outcomes of its tests, from which `updateSuite` writes new results. */
export interface UpdateRequest {
  readonly text: string;
  readonly path: string;
  readonly format: SuiteFormat;
  readonly runs: readonly ObservedRun[];
  readonly accept: readonly Acceptance[];
  /** `text` as the run parsed it, which saves a parse. */
  readonly file?: YamlFile | undefined;
  /** What the file's encoding cannot hold is written as an escape. */
  readonly encoding?: FileEncoding | undefined;
}

/** The updated suite. Each run that failed or is forbidden is in one entry of `written` or `refused`. */
export interface Update {
  readonly text: string;
  readonly written: readonly WrittenResult[];
  readonly refused: readonly RefusedResult[];
}

export interface WrittenResult {
  /** These keys lead to the test or step, as in its runs. */
  readonly keys: Keys;
  readonly place: Place;
  /** The engines that ran and are held to the new result. */
  readonly engines: readonly string[];
  /** The engines that are held to it too, but did not run. */
  readonly unchecked: readonly string[];
}

export interface RefusedResult extends Omit<WrittenResult, 'unchecked'> {
  readonly reason: 'forbidden' | 'not_asked' | 'errors' | 'differences' | 'shared' | 'unwritable';
  /** Why, and what to do about it. */
  readonly message: string;
  /** The difference, for `formatVerdict`. */
  readonly failure?: Failure | undefined;
}
