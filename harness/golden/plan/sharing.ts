import { formatKeys } from '../../../src/index.ts';
import type { Keys } from '../../compare/index.ts';
import { echoFinder } from '../yaml/aliases.ts';
import { assignmentsFor } from './assign.ts';
import type { Content } from '../content/content.ts';
import type { Assignment } from '../yaml/edit.ts';
import { KeysMap } from './keys-map.ts';
import { holdsFor, type Objection, type Plan } from './plan.ts';
import type { Site, Suite } from './result-site.ts';
import { ownNodes } from '../yaml/spans.ts';

/** An edit that stands or falls as one. */
export interface Change {
  readonly assignments: readonly Assignment[];
  /** The results that it rewrites: one in place, and any that share it. */
  readonly sites: readonly Site[];
  /** Every place whose value it may alter. */
  readonly reach: readonly Keys[];
}

export interface Settled {
  readonly changes: Change[];
  readonly objections: Map<Site, Objection>;
}

/**
 * Turns plans into changes that alter nothing under a test that shares a result. A test that uses an
 * alias gets a result of its own. An anchored result changes only if each test that uses it ran and
 * agrees, or gets its own.
 */
export function settleSharing(suite: Suite, plans: readonly Plan[]): Settled {
  const echoesOf = echoFinder(suite.file.document.contents);
  const objections = new Map(
    plans.flatMap(({ site, objection }) => (objection ? [[site, objection] as const] : [])),
  );
  const changes = new Map<Site, Change>();
  const planAt = new KeysMap<Plan>();
  for (const plan of plans) planAt.set(plan.site.keys, plan);
  const assigned = new KeysMap<Site>();

  function agrees({ site, objection }: Plan, content: Content): boolean {
    return !objection && site.unchecked.length === 0 && holdsFor(site, content);
  }

  function settle(site: Site, content: Content): void {
    const assignments = assignmentsFor(suite, site, content);
    if (!assignments)
      return refuse(
        site,
        'this part of the test comes from an alias or a merge; write it out here, or edit the anchor',
      );
    const own = assignments.flatMap(({ keys, replaces }) =>
      replaces ? [keys, keys.with(-1, replaces)] : [keys],
    );
    const echoes = own.flatMap((keys) =>
      echoesOf(keys).map((echo) => ({ echo, isWhole: echo.at(-1) === keys.at(-1) })),
    );
    const followers = new Set<Plan>();
    for (const { echo, isWhole } of echoes) {
      const plan = planAt.enclosing(echo);
      const detached = assigned.enclosing(echo);
      if (String(echo[0]).startsWith('x-') || plan?.site === site) continue;
      if (isWhole && plan && agrees(plan, content) && (changes.get(plan.site)?.sites.length ?? 1) === 1)
        followers.add(plan);
      else if (!detached)
        return refuse(
          site,
          `${formatKeys(echo)} shares this result through an alias, and would change with it; ${plan?.site.unchecked.length === 0 ? '' : 'run both, or '}give it its own`,
        );
    }
    for (const follower of followers) {
      changes.delete(follower.site);
      objections.delete(follower.site);
    }
    for (const keys of own) assigned.set(keys, site);
    const sites = [site, ...[...followers].map((follower) => follower.site)];
    changes.set(site, { assignments, sites, reach: [...own, ...echoes.map(({ echo }) => echo)] });
  }

  function refuse(site: Site, message: string): void {
    objections.set(site, { reason: 'shared', message });
  }

  // An alias stands below its anchor, so from the bottom up each anchor knows what its users will do.
  const placed = plans.toReversed().map((plan) => ({ ...plan, offset: offsetOf(suite, plan.site) }));
  for (const { site, content } of placed.sort((a, b) => b.offset - a.offset)) {
    if (content) settle(site, content);
  }
  return { changes: [...changes.values()], objections };
}

/** Where the result is written, or would be. */
function offsetOf({ file }: Suite, { keys }: Site): number {
  return ownNodes(file.document.contents, keys).at(-1)?.range[0] ?? 0;
}
