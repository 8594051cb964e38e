import { formatKeys } from '../../../src/base/index.ts';
import type { Keys } from '../../compare/index.ts';
import { aliasedPlaceFinder } from '../yaml/aliases.ts';
import { assignmentsFor } from './assign.ts';
import type { ResultContent } from '../content/content.ts';
import type { YamlAssignment } from '../yaml/edit.ts';
import { passesEveryRun, type ResultPlan } from './plan.ts';
import type { ResultSite, SuiteToUpdate } from './result-site.ts';
import { ownNodes } from '../yaml/spans.ts';
import { KeyPathMap } from './key-path-map.ts';

/** The edit of one result, which is applied whole or not at all. */
export interface ResultEdit {
  readonly assignments: readonly YamlAssignment[];
  /** The results that it rewrites: one in place, and any that share it. */
  readonly sites: readonly ResultSite[];
  /** Every place whose value it may alter. */
  readonly reach: readonly Keys[];
}

/**
 * Turns plans into changes that alter nothing under a test that shares a result. A test that uses an
 * alias gets a result of its own. An anchored result changes only if each test that uses it ran and
 * agrees, or gets its own.
 */
export function settleSharing(suite: SuiteToUpdate, plans: readonly ResultPlan[]) {
  const aliasedPlaces = aliasedPlaceFinder(suite.file.document.contents);
  const refusals = new Map(plans.flatMap(({ site, refusal }) => (refusal ? [[site, refusal] as const] : [])));
  const changes = new Map<ResultSite, ResultEdit>();
  const planAt = new KeyPathMap<ResultPlan>();
  for (const plan of plans) planAt.set(plan.site.keys, plan);
  const assigned = new KeyPathMap<ResultSite>();

  function agrees({ site, refusal }: ResultPlan, content: ResultContent): boolean {
    return !refusal && site.unchecked.length === 0 && passesEveryRun(site, content);
  }

  function settle(site: ResultSite, content: ResultContent): void {
    const assignments = assignmentsFor(suite, site, content);
    if (!assignments)
      return refuse(
        site,
        'this part of the test comes from an alias or a merge; write it out here, or edit the anchor',
      );
    const own = assignments.flatMap(({ keys, replaces }) =>
      replaces ? [keys, keys.with(-1, replaces)] : [keys],
    );
    const aliased = own.flatMap((keys) =>
      aliasedPlaces(keys).map((echo) => ({ echo, isWhole: echo.at(-1) === keys.at(-1) })),
    );
    const followers = new Set<ResultPlan>();
    for (const { echo, isWhole } of aliased) {
      const plan = planAt.enclosing(echo);
      const detached = assigned.enclosing(echo);
      if (String(echo[0]).startsWith('x-') || plan?.site === site) continue;
      if (isWhole && plan && agrees(plan, content) && (changes.get(plan.site)?.sites.length ?? 1) === 1)
        followers.add(plan);
      else if (!detached) {
        const advice = `${plan?.site.unchecked.length === 0 ? '' : 'run both tests, or '}give it a result of its own`;
        const problem = `${formatKeys(echo)} shares this result through an alias, and would change with it`;
        return refuse(site, `${problem}; ${advice}`);
      }
    }
    for (const follower of followers) {
      changes.delete(follower.site);
      refusals.delete(follower.site);
    }
    for (const keys of own) assigned.set(keys, site);
    const sites = [site, ...[...followers].map((follower) => follower.site)];
    changes.set(site, { assignments, sites, reach: [...own, ...aliased.map(({ echo }) => echo)] });
  }

  function refuse(site: ResultSite, message: string): void {
    refusals.set(site, { reason: 'shared', message });
  }

  // An alias stands below its anchor, so from the bottom up each anchor knows what its users will do.
  const placed = plans.toReversed().map((plan) => ({ ...plan, offset: offsetOf(suite, plan.site) }));
  for (const { site, content } of placed.sort((a, b) => b.offset - a.offset)) {
    if (content) settle(site, content);
  }
  return { changes: [...changes.values()], refusals };
}

function offsetOf({ file }: SuiteToUpdate, { keys }: ResultSite): number {
  return ownNodes(file.document.contents, keys).at(-1)?.range[0] ?? 0;
}
