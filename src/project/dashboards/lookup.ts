// Finds dashboard resources, including those that are written inside another resource's file.
import { findByName } from '../names.ts';
import type { ProjectDefinition, Resource } from '../resources.ts';
import { dashboardKinds, type Canvas, type Component, type DashboardResource } from './dashboard.ts';

type OfKind<Kind> = Extract<DashboardResource, { kind: Kind }>;

export function isDashboardResource(resource: Resource): resource is DashboardResource {
  return dashboardKinds.some((kind) => kind === resource.kind);
}

/** The resources that Rill makes out of another's file: a view's explore, or a canvas's inline components. */
export function innerResources(resource: Resource): readonly DashboardResource[] {
  if (resource.kind === 'canvas') return resource.inlineComponents;
  return resource.kind === 'metrics_view' && resource.explore ? [resource.explore] : [];
}

export function dashboardResources({ resources }: ProjectDefinition): DashboardResource[] {
  return resources.flatMap((each) => [...(isDashboardResource(each) ? [each] : []), ...innerResources(each)]);
}

export function dashboardsOf<Kind extends DashboardResource['kind']>(
  project: ProjectDefinition,
  kind: Kind,
): OfKind<Kind>[] {
  return dashboardResources(project).filter((each): each is OfKind<Kind> => each.kind === kind);
}

/** The components that a canvas shows, also in its tabs. One that is missing or does not parse is left out. */
export function componentsOf(project: ProjectDefinition, canvas: Canvas): Component[] {
  const named = canvas.needs.filter(({ kind }) => kind === 'component');
  const known = named.length > 0 ? dashboardsOf(project, 'component') : [];
  return [...canvas.inlineComponents, ...named.flatMap(({ name }) => findByName(known, name) ?? [])];
}
