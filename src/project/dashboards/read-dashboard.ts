// Where the reader of a project meets its dashboards, alerts and reports.
import { breaksProduction } from '../../base/differences/register.ts';
import { formatPlace, SluiceError } from '../../base/errors.ts';
import type { Declaration } from '../files/declaration.ts';
import type { PendingResource } from '../files/pending-resource.ts';
import type { ProjectContext, ResourceDraft } from '../graph/table-reads.ts';
import { readAlert, readReport } from './alert.ts';
import { readCanvas } from './canvas.ts';
import { readComponent } from './component.ts';
import { dashboardKinds, type DashboardResource, type Explore } from './dashboard.ts';
import { readExplore } from './explore.ts';
import { checkTheme } from './theme.ts';

export function readDashboard(
  declaration: Declaration,
  kind: DashboardResource['kind'],
  project: ProjectContext,
): ResourceDraft | undefined {
  const drafted = (resource: DashboardResource | undefined) => resource && { resource, reads: [] };
  switch (kind) {
    case 'explore':
      return drafted(readExplore(declaration, project.theme));
    case 'canvas':
      return drafted(readCanvas(declaration, project.theme));
    case 'component':
      return drafted(readComponent(declaration));
    case 'theme': {
      const { name, place, section } = declaration;
      checkTheme(section);
      return drafted({ kind, name, place, reads: [], needs: [] });
    }
    case 'alert':
      return readAlert(declaration, project);
    case 'report':
      return readReport(declaration, project);
  }
}

/**
 * Settles who gets an explore's name that a metrics view also wants. Rill reads files in the order of their
 * paths, as `items` are, and the first keeps the name.
 */
export function settleExploreNames(items: readonly PendingResource[]): void {
  const taken = new Map<string, Explore>();
  for (const item of items) {
    const { declaration, draft, findings } = item;
    if (!draft || !('section' in declaration) || findings.errors.length > 0) continue;
    const { resource } = draft;
    const explore = resource.kind === 'metrics_view' ? resource.explore : resource;
    if (explore?.kind !== 'explore') continue;
    const first = taken.get(explore.name.toLowerCase());
    if (!first) {
      taken.set(explore.name.toLowerCase(), explore);
      continue;
    }
    const { section } = declaration;
    const problem = `${formatPlace(first.place)} already makes an explore named "${first.name}"`;
    if (resource.kind !== 'metrics_view') {
      section.fail(`${problem}; rename this one, or give that view "version: 1" and no "explore"`, 'name');
      continue;
    }
    if (section.has('explore')) section.differs('inline-explore', ['explore'], problem);
    item.draft = { ...draft, resource: { ...resource, explore: undefined } };
  }
}

/** Sluice does nothing with a dashboard but judge it, so whatever Rill would refuse in one is an error. */
export function refuseAsRill({ declaration, findings: { errors, warnings } }: PendingResource): void {
  if (!dashboardKinds.some((kind) => kind === declaration.kind)) return;
  const failed = new Set(errors.map(({ place }) => place?.line));
  for (const { difference, message, place } of warnings) {
    if (!difference || !breaksProduction(difference) || failed.has(place.line)) continue;
    errors.push(new SluiceError('project', message.replace(` [${difference}]`, ''), { place }));
  }
}
