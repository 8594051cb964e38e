// Lookups in a parsed project that need no engine. None of them throws for a broken resource.
import { didYouMean } from '../base/text/nearest.ts';
import type { EngineDefinition } from '../engines/definition.ts';
import { defaultEngine, engineOfDriver } from '../engines/engines.ts';
import type { MetricsView, TableSource } from './metrics-view.ts';
import type { FieldSelector } from './resource.ts';
import { answersTo, namesOf, sameName } from './names.ts';
import { type OfKind, type ProjectDefinition, type Resource } from './resources.ts';

export function allOf<Kind extends Resource['kind']>(project: ProjectDefinition, kind: Kind): OfKind<Kind>[] {
  return project.resources.filter((each): each is OfKind<Kind> => each.kind === kind);
}

/** Finds a resource by name. Unlike `findResource`, it gives undefined for a broken one and does not throw. */
export function findValidResource<Kind extends Resource['kind']>(
  project: ProjectDefinition,
  kind: Kind,
  name: string,
): OfKind<Kind> | undefined {
  return allOf(project, kind).find((each) => answersTo(each, name));
}

/** Tells whether the project has such a resource, even a broken one. */
export function exists(project: ProjectDefinition, kind: Resource['kind'], name: string): boolean {
  return [...project.resources, ...project.broken].some(
    (each) => (each.kind === kind || each.kind === 'unknown') && answersTo(each, name),
  );
}

/** Says that there is no such resource, and suggests the nearest name of that kind. */
export function notFoundMessage(project: ProjectDefinition, kind: Resource['kind'], name: string): string {
  return `${kind.replace('_', ' ')} "${name}" not found${didYouMean(name, namesOf(allOf(project, kind)))}`;
}

export function driverOf(project: ProjectDefinition, connector = project.olapConnector): string {
  return findValidResource(project, 'connector', connector)?.driver ?? connector.toLowerCase();
}

/** Finds the engine behind a connector, or behind the default OLAP. An outside database or a store has none. */
export function engineOfConnector(project: ProjectDefinition, name?: string): EngineDefinition | undefined {
  return engineOfDriver(driverOf(project, name));
}

/** Why Rill cannot read this table of annotations from an engine, if it cannot. */
export function annotationsRefusal(
  { name }: TableSource,
  engine: EngineDefinition | undefined,
): string | undefined {
  if (!engine?.dialect.rill.refusesAnnotations) return undefined;
  return `annotations in "${name}": Rill cannot read annotations from ${engine.title}; keep them in a model on DuckDB`;
}

/** Tells whether the default OLAP is the database that Rill manages, which holds only what the project makes. */
export function usesManagedDatabase(project: ProjectDefinition): boolean {
  // Rill writes a connector file with `managed: true` and nothing else into a new project.
  const settings = findValidResource(project, 'connector', defaultEngine)?.settings ?? {};
  // In a test, DuckDB may only stand in for the project's own engine.
  const isOwn = project.olapConnector === defaultEngine && project.ownOlapDriver === defaultEngine;
  return isOwn && Object.keys(settings).every((key) => key === 'managed');
}

/** The view and its ancestors, nearest first. */
export function lineageOf(project: ProjectDefinition, view: MetricsView): MetricsView[] {
  const parent = view.parent && findValidResource(project, 'metrics_view', view.parent.name);
  return [view, ...(parent ? lineageOf(project, parent) : [])];
}

export function driverOfView(project: ProjectDefinition, view: MetricsView): string {
  const source = lineageOf(project, view).at(-1)?.source;
  const model = source && findValidResource(project, 'model', source.name);
  return driverOf(project, source?.connector ?? model?.output.connector);
}

/** Tells whether a selector takes a field, or gives undefined if that is known only once the view is built. */
export function picks(selector: FieldSelector, name: string): boolean | undefined {
  if (selector.kind === 'all') return true;
  if (selector.kind === 'names') return selector.names.some((each) => sameName(each, name));
  const excluded = selector.kind === 'exclude' ? picks(selector.selector, name) : undefined;
  return excluded === undefined ? undefined : !excluded;
}
