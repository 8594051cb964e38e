import { valueAt } from '../../../src/index.ts';
import { compare, compareAnswers, expectsError, holds } from '../../compare/index.ts';
import { contentsFor, withContent, type Content, type Form } from '../content/content.ts';
import { FORM_KEYS, sitesOf, type Site, type Suite } from './result-site.ts';
import type { Refusal, Run } from '../update-request.ts';

export type Objection = Pick<Refusal, 'reason' | 'message' | 'failure'>;

/** With neither `content` nor `objection`, the result holds as it is. */
export interface Plan {
  readonly site: Site;
  readonly content?: Content | undefined;
  readonly objection?: Objection | undefined;
}

/** What should become of each result that ran, as if none were shared. */
export function planResults(suite: Suite, runs: readonly Run[]): Plan[] {
  return sitesOf(suite, runs).flatMap((site) => planSite(suite, site));
}

export function holdsFor({ old, runs }: Site, content: Content): boolean {
  const expectation = withContent(old, content);
  return runs.every(({ outcome }) => holds(expectation, outcome));
}

function planSite(suite: Suite, site: Site): Plan[] {
  const failures = site.runs.filter(({ outcome }) => !holds(site.old, outcome));
  const objection = objectionTo(suite, site, failures);
  if (objection || failures.length === 0) return [{ site, objection }];
  const content = commonContent(suite, site);
  if (content) return [{ site, content }];

  const [first, ...others] = site.runs;
  const own = first && others.length > 0 && commonContent(suite, { ...site, runs: [first] });
  if (!own)
    return [{ site, objection: { reason: 'unwritable', message: 'no result can express this outcome' } }];
  // The test's result stays if any engine still gives it, and else follows the first engine.
  const stays = failures.length < site.runs.length;
  const dissenters = stays ? failures : others.filter((run) => !holdsFor({ ...site, runs: [run] }, own));
  const rest = { ...site, runs: site.runs.filter((run) => !dissenters.includes(run)) };
  if (suite.format === 'rill' || !suite.accept.includes('differences')) {
    return [{ site, objection: disagreement(site, rest.runs[0] ?? first, dissenters[0] ?? first) }];
  }
  const overrides = dissenters.flatMap((run) =>
    planSite(suite, {
      ...site,
      keys: [...site.test, 'overrides', run.engine, 'result'],
      runs: [run],
      unchecked: [],
    }),
  );
  return [{ site: rest, content: stays ? undefined : own }, ...overrides];
}

function objectionTo(
  { accept }: Suite,
  { runs, old }: Site,
  failures: readonly Run[],
): Objection | undefined {
  const forbidden = runs.find((run) => run.forbidden !== undefined)?.forbidden;
  if (forbidden !== undefined) return { reason: 'forbidden', message: forbidden };
  // Rows that merely differ from other rows raise no objection, so their diff is never needed.
  const suspects = failures.flatMap(({ engine, outcome }) => {
    const failure = 'error' in outcome || expectsError(old) ? compare(old, outcome) : undefined;
    return failure && !failure.ok
      ? [{ engine, failure, swapsKind: 'error' in outcome !== expectsError(old) }]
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
  const risk = expectsError(old)
    ? 'writing rows in place of an error could hide a hole in a policy'
    : 'writing an error as the result could hide a breakage';
  return {
    reason: 'errors',
    message: `${risk}; if that is right, add --accept errors`,
    failure: swap.failure,
  };
}

/** Content that every run of the site passes. */
function commonContent({ file, format, printer }: Suite, site: Site): Content | undefined {
  const { old, origin } = site;
  const named = (['csv', 'rows'] as const).filter(
    (form) => valueAt(file.data, [...origin, FORM_KEYS[format][form]]) !== undefined,
  );
  const filled = named.filter((form) => old[form]);
  const forms: readonly Form[] = filled.length > 0 ? filled : named.slice(0, 1);
  for (const { outcome } of site.runs) {
    for (const content of contentsFor(outcome, { old, forms, suitsBlock: printer.suitsBlock })) {
      if (holdsFor(site, content)) return content;
    }
  }
  return undefined;
}

function disagreement({ old }: Site, a: Run, b: Run): Objection {
  const message = `${a.engine} and ${b.engine} disagree; if both are right, --accept differences writes a result for each`;
  if ('answer' in a.outcome && 'answer' in b.outcome) {
    const options = { labels: [a.engine, b.engine] as const, ordered: old.ordered, tolerance: old.tolerance };
    const verdict = compareAnswers(a.outcome.answer, b.outcome.answer, options);
    if (!verdict.ok) return { reason: 'differences', message, failure: verdict };
  }
  const notes = [a, b].map(
    ({ engine, outcome }) => `${engine}: ${'error' in outcome ? outcome.error.message : 'gave rows'}`,
  );
  const failure = { ok: false, reason: 'wrong_error', summary: 'no one result suits both', notes } as const;
  return { reason: 'differences', message, failure };
}
