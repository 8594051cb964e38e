import { SluiceError } from '../base/errors.ts';
import { findCycles } from '../project/graph/cycles.ts';
import { resourceId } from '../project/graph/link.ts';
import { loadText } from '../project/files/load.ts';
import type { BrokenResource, ProjectDefinition, Resource } from '../project/resources.ts';
import type { Findings } from '../project/files/yaml-section.ts';
import { checkAgainstParent } from '../project/views/parent.ts';

/** Replaces each resource that is now broken with its version from `before`, where that is safe. */
export async function withLastGood(
  folder: string,
  before: readonly Resource[],
  now: ProjectDefinition,
): Promise<ProjectDefinition> {
  const present = new Set(now.resources.map(idOfResource));
  const gone = before.filter((resource) => !present.has(idOfResource(resource)));
  const kept = new Set<Resource>();
  const broken: BrokenResource[] = [];
  for (const each of now.broken) {
    const old = gone.find((resource) => isVersionOf(resource, each));
    if (old && !(await gainsPolicy(folder, old, each))) kept.add(old);
    else broken.push(each);
  }
  return kept.size === 0 ? now : recheckLinks({ ...now, resources: [...now.resources, ...kept], broken });
}

/** A file that does not parse has no kind, and only its stem for a name. */
function isVersionOf(resource: Resource, broken: BrokenResource): boolean {
  if (broken.kind === resource.kind && idOfResource(broken) === idOfResource(resource)) return true;
  const stem = (path: string | undefined) => path?.replace(/\.\w+$/, '');
  return broken.errors.some(({ place }) => stem(place?.path) === stem(resource.place.path));
}

/** Whoever writes a first policy means to close the resource, so its open version must not go on serving. */
async function gainsPolicy(folder: string, old: Resource, { errors }: BrokenResource): Promise<boolean> {
  if ((old.kind !== 'metrics_view' && old.kind !== 'api') || old.security) return false;
  const paths = new Set([old.place.path, ...errors.flatMap(({ place }) => place?.path ?? [])]);
  const texts = await Promise.all([...paths].map((path) => loadText(folder, path).catch(() => '')));
  return texts.some((text) => /\b(security|access|row_filter)["']?\s*:/.test(text));
}

/** Marks as broken what does not fit when old and new files mix: a cycle, or a policy on a missing field. */
function recheckLinks(project: ProjectDefinition): ProjectDefinition {
  const byId = new Map(project.resources.map((resource) => [idOfResource(resource), resource]));
  const views = new Map(
    project.resources.flatMap((each) =>
      each.kind === 'metrics_view' ? [[each.name.toLowerCase(), each] as const] : [],
    ),
  );
  const cycles = findCycles(project.resources, (resource) =>
    dependenciesOf(resource).flatMap((id) => (id === idOfResource(resource) ? [] : (byId.get(id) ?? []))),
  );

  const resources: Resource[] = [];
  const broken = [...project.broken];
  for (const resource of project.resources) {
    const { kind, name, place } = resource;
    const findings: Findings = { errors: [], warnings: [] };
    const cycle = cycles.get(resource)?.map((each) => each.name);
    if (cycle)
      findings.errors.push(new SluiceError('project', `dependency cycle: ${cycle.join(' -> ')}`, { place }));
    const checked = kind === 'metrics_view' ? checkAgainstParent(resource, views, findings) : resource;
    if (findings.errors.length === 0) resources.push(checked);
    else broken.push({ kind, name, errors: findings.errors });
  }
  return { ...project, resources, broken };
}

function dependenciesOf(resource: Resource): string[] {
  if (resource.kind === 'model') return resource.reads.map((name) => resourceId('model', name));
  return resource.kind === 'metrics_view' && resource.parent
    ? [resourceId(resource.kind, resource.parent.name)]
    : [];
}

export function idOfResource({ kind, name }: Resource | BrokenResource): string {
  return resourceId(kind, name);
}
