import type { Opening } from '../security/claims.ts';
import { decidePolicy, type PolicyDecision, type GuardedResource } from '../security/decide.ts';
import { openingsOfApi } from './grants.ts';
import type { ResolverContext } from './resolver.ts';

/** Decides what this caller may see of a view or an API, and throws if access is denied. */
export function authorize(
  guarded: GuardedResource,
  call: ResolverContext,
  /** For a view, this is what the caller's transitive grants open of it. */
  openings?: readonly Opening[],
): Promise<PolicyDecision> {
  const { catalog, claims, observer } = call;
  return decidePolicy(guarded, claims ?? {}, {
    templates: { ...catalog.templates, observer },
    evaluate: catalog.evaluate,
    openings: guarded.kind === 'api' ? openingsOfApi(guarded.name, call) : openings,
  });
}
