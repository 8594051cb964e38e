import { errorCode, valueAt } from '../../../src/base/index.ts';
import {
  compare,
  compareAnswers,
  expectsError,
  meetsExpectation,
  type Outcome,
} from '../../compare/index.ts';
import { candidateContents, withContent, type ResultContent, type ResultForm } from '../content/content.ts';
import { formKeys, resultSites, type ResultSite, type SuiteToUpdate } from './result-site.ts';
import type { RefusedResult, ObservedRun } from '../update-request.ts';

export type RefusalReason = Pick<RefusedResult, 'reason' | 'message' | 'failure'>;

/** What an update will do with one result. With neither `content` nor `refusal`, the result stays. */
export interface ResultPlan {
  readonly site: ResultSite;
  readonly content?: ResultContent | undefined;
  readonly refusal?: RefusalReason | undefined;
}

/** Plans each result that ran. Results that aliases share are dealt with later, by `settleSharing`. */
export function planResults(suite: SuiteToUpdate, runs: readonly ObservedRun[]): ResultPlan[] {
  return resultSites(suite, runs).flatMap((site) => planSite(suite, site));
}

export function passesEveryRun({ old, runs }: ResultSite, content: ResultContent): boolean {
  const expectation = withContent(old, content);
  return runs.every(({ outcome }) => meetsExpectation(expectation, outcome));
}

function planSite(suite: SuiteToUpdate, site: ResultSite): ResultPlan[] {
  const failures = site.runs.filter(({ outcome }) => !meetsExpectation(site.old, outcome));
  const refusal = findRefusalReason(suite, site, failures);
  if (refusal || failures.length === 0) return [{ site, refusal }];
  const content = commonContent(suite, site);
  if (content) return [{ site, content }];

  const [first, ...others] = site.runs;
  const own = first && others.length > 0 && commonContent(suite, { ...site, runs: [first] });
  if (!own)
    return [
      {
        site,
        refusal: {
          reason: 'unwritable',
          message: 'this answer cannot be written as a result that would pass',
        },
      },
    ];
  // The test's result stays if any engine still gives it, and else follows the first engine.
  const stays = failures.length < site.runs.length;
  const differingRuns = stays
    ? failures
    : others.filter((run) => !passesEveryRun({ ...site, runs: [run] }, own));
  const rest = { ...site, runs: site.runs.filter((run) => !differingRuns.includes(run)) };
  if (suite.format === 'rill' || !suite.accept.includes('differences')) {
    return [{ site, refusal: disagreement(site, rest.runs[0] ?? first, differingRuns[0] ?? first) }];
  }
  const overrides = differingRuns.flatMap((run) =>
    planSite(suite, {
      ...site,
      keys: [...site.test, 'overrides', run.engine, 'result'],
      runs: [run],
      unchecked: [],
    }),
  );
  return [{ site: rest, content: stays ? undefined : own }, ...overrides];
}

function findRefusalReason(
  { accept }: SuiteToUpdate,
  { runs, old }: ResultSite,
  failures: readonly ObservedRun[],
): RefusalReason | undefined {
  const forbidden = runs.find((run) => run.forbidden !== undefined)?.forbidden;
  if (forbidden !== undefined) return { reason: 'forbidden', message: forbidden };
  if (failures.some(({ listsBuildError }) => listsBuildError)) {
    // A test that expects no rows says that everything builds, and no flag may turn it into its opposite.
    if (old.rows?.length === 0 || (old.csv && !old.csv.text.trim().includes('\n')))
      return { reason: 'errors', message: 'the project does not build; fix these errors' };
    const message =
      'writing a build error as the result could hide a breakage; if that is right, add --accept errors';
    if (!accept.includes('errors')) return { reason: 'errors', message };
  }
  // Rows that merely differ from other rows raise no refusal, so their diff is never needed.
  const suspects = failures.flatMap(({ engine, outcome }) => {
    const failure = 'error' in outcome || expectsError(old) ? compare(old, outcome) : undefined;
    return failure && !failure.ok
      ? [{ engine, outcome, failure, swapsKind: 'error' in outcome !== expectsError(old) }]
      : [];
  });
  const unasked = suspects.find(({ failure }) => failure.reason === 'not_asked');
  if (unasked) {
    return {
      reason: 'not_asked',
      message: `there is no answer from ${unasked.engine} to write`,
      failure: unasked.failure,
    };
  }
  const swap = suspects.find(({ swapsKind }) => swapsKind);
  if (!swap || accept.includes('errors')) return undefined;
  return { reason: 'errors', message: adviceOnSwap(swap.outcome), failure: swap.failure };
}

/** A new denial may well be what a test should expect. Any other new error mostly follows a rename or a slip. */
function adviceOnSwap(outcome: Outcome): string {
  if ('answer' in outcome)
    return 'writing rows in place of an error could hide a hole in a policy; if that is right, add --accept errors';
  return errorCode(outcome.error) === 'access_denied'
    ? 'the caller is denied; if that is right, add --accept errors'
    : 'the test gives an error; correct the test, as after a rename, or else the project. Add --accept errors only if the test should expect this error';
}

/** Finds content for the result that the outcome on every engine would pass. */
function commonContent(
  { file, format, printer }: SuiteToUpdate,
  site: ResultSite,
): ResultContent | undefined {
  const { old, origin } = site;
  const named = (['csv', 'rows'] as const).filter(
    (form) => valueAt(file.data, [...origin, formKeys[format][form]]) !== undefined,
  );
  const filled = named.filter((form) => old[form]);
  const forms: readonly ResultForm[] = filled.length > 0 ? filled : named.slice(0, 1);
  for (const { outcome } of site.runs) {
    for (const content of candidateContents(outcome, { old, forms, suitsBlock: printer.suitsBlock })) {
      if (passesEveryRun(site, content)) return content;
    }
  }
  return undefined;
}

function disagreement({ old }: ResultSite, a: ObservedRun, b: ObservedRun): RefusalReason {
  const message = `${a.engine} and ${b.engine} disagree; if both are right, --accept differences writes a result for each`;
  if ('answer' in a.outcome && 'answer' in b.outcome) {
    const { ordered, tolerance, absoluteTolerance } = old;
    const options = { labels: [a.engine, b.engine] as const, ordered, tolerance, absoluteTolerance };
    const verdict = compareAnswers(a.outcome.answer, b.outcome.answer, options);
    if (!verdict.ok) return { reason: 'differences', message, failure: verdict };
  }
  const notes = [a, b].map(
    ({ engine, outcome }) => `${engine}: ${'error' in outcome ? outcome.error.message : 'gave rows'}`,
  );
  const failure = {
    ok: false,
    reason: 'wrong_error',
    summary: 'no single result matches both',
    notes,
  } as const;
  return { reason: 'differences', message, failure };
}
