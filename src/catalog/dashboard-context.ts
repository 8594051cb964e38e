import type { DashboardBuildContext } from '../dashboards/build.ts';
import type { ResolverContext } from './resolver.ts';

/** Lets a dashboard or an alert build the models and views that it needs, as part of this request. */
export function dashboardContextOf(call: ResolverContext): Required<DashboardBuildContext> {
  const { catalog, observer, signal } = call;
  return {
    project: catalog.definition,
    scratch: () => catalog.connectors.scratch(),
    async buildOnEngine({ kind, name }) {
      if (kind === 'model') await catalog.models.check(name, { observer, signal });
      if (kind === 'metrics_view') await catalog.openView(name, call);
    },
  };
}
