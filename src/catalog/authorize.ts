import { sameName } from '../project/names.ts';
import type { DisplayResource } from '../project/resources.ts';
import { decidePolicy, type PolicyDecision, type GuardedResource } from '../security/decide.ts';
import type { ResolverContext } from './resolver.ts';

/** Decides what this caller may see of a view or an API, and throws if access is denied. */
export function authorize(
  guarded: GuardedResource,
  { catalog, claims, observer }: ResolverContext,
  /** For a view, this gives the fields that a dashboard on it shows. */
  shownBy?: (display: DisplayResource) => Promise<readonly string[]>,
): Promise<PolicyDecision> {
  const isGuarded = (name: string) => sameName(name, guarded.name);
  return decidePolicy(guarded, claims ?? {}, {
    templates: { ...catalog.templates, observer },
    evaluate: catalog.evaluate,
    async opens({ kind, name }) {
      const bare = kind.replace(/^.*\./, '').replace('_', '').toLowerCase();
      if (bare === guarded.kind.replace('_', '')) return isGuarded(name) ? guarded.fields : undefined;
      const display = catalog.definition.resources.find(
        (each) => each.kind === bare && sameName(each.name, name),
      );
      return display && 'metricsViews' in display && display.metricsViews.some(isGuarded)
        ? shownBy?.(display)
        : undefined;
    },
  });
}
