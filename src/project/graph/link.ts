import { reportOf } from '../../base/differences/register.ts';
import { SluiceError, type Place } from '../../base/errors.ts';
import { findCycles, findPath } from './cycles.ts';
import type { ResourceDraft, TableRead } from './table-reads.ts';
import type { Resource } from '../resources.ts';
import type { Findings } from '../files/yaml-section.ts';
import { sameName } from '../names.ts';
import { callsOf } from '../texts.ts';
import { checkAgainstParent } from '../views/parent.ts';

export interface ParsedResource extends ResourceDraft {
  readonly findings: Findings;
}

/** The parsed resources by `resourceId`. A model is also listed under its plain name and its table's. */
type ResourceIndex = ReadonlyMap<string, ParsedResource>;

interface Dependency {
  readonly target: ParsedResource;
  readonly place: Place;
}

/**
 * Settles what each resource reads, and adds to its findings a cycle that it lies on, what is wrong
 * with its parent, and dependencies that Rill would miss. `brokenNames` exist but did not parse.
 */
export function linkResources(
  entries: readonly ParsedResource[],
  brokenNames: ReadonlySet<string>,
): Map<ParsedResource, Resource> {
  const index = new Map<string, ParsedResource>();
  for (const entry of entries) {
    if (entry.resource.kind !== 'model') continue;
    const { output, plainName = output.table } = entry.resource;
    for (const name of [plainName, output.table]) index.set(resourceId('model', name), entry);
  }
  for (const entry of entries) index.set(resourceId(entry.resource.kind, entry.resource.name), entry);

  const edges = new Map(entries.map((entry) => [entry, edgesOf(entry, index)]));
  const targets = (entry: ParsedResource) => edges.get(entry)?.map(({ target }) => target) ?? [];
  for (const [entry, cycle] of findCycles(entries, targets)) {
    const place = edges.get(entry)?.find(({ target }) => target === cycle[1])?.place;
    const message = `dependency cycle: ${cycle.map(({ resource }) => resource.name).join(' -> ')}`;
    entry.findings.errors.push(new SluiceError('project', message, { place }));
  }

  /** A read that comes after the build still orders the builds, unless that would make a cycle. */
  const counts = (entry: ParsedResource, read: TableRead): boolean => {
    const target = index.get(resourceId('model', read.name));
    if (!read.afterBuild || !target) return true;
    if (target === entry || findPath(target, entry, targets)) return false;
    edges.get(entry)?.push({ target, place: read.place });
    return true;
  };

  const views = new Map([
    ...[...brokenNames].map((name) => [name, undefined] as const),
    ...entries.flatMap(({ resource }) =>
      resource.kind === 'metrics_view' ? [[resource.name.toLowerCase(), resource] as const] : [],
    ),
  ]);
  return new Map(
    entries.map((entry) => {
      const { resource, findings } = entry;
      const checked =
        resource.kind === 'metrics_view' ? checkAgainstParent(resource, views, findings) : resource;
      const counted = entry.reads.filter((read) => counts(entry, read));
      if (resource.kind !== 'api') reportUnseenReads(entry, counted, index);
      reportPlainNames(entry, index);
      const names = counted.map(({ name }) => modelName(name, index));
      const reads = new Map(names.map((name) => [name.toLowerCase(), name]));
      return [entry, { ...checked, reads: [...reads.values()] }];
    }),
  );
}

export function resourceId(kind: string, name: string): string {
  return `${kind}/${name.toLowerCase()}`;
}

function modelName(table: string, index: ResourceIndex): string {
  return index.get(resourceId('model', table))?.resource.name ?? table;
}

function edgesOf({ resource, reads }: ParsedResource, index: ResourceIndex): Dependency[] {
  const edge = (kind: string, name: string, place: Place) => {
    const target = index.get(resourceId(kind, name));
    return target ? [{ target, place }] : [];
  };
  if (resource.kind === 'model') {
    return reads.flatMap(({ name, place, afterBuild }) => (afterBuild ? [] : edge('model', name, place)));
  }
  if (resource.kind === 'metrics_view' && resource.parent) {
    return edge('metrics_view', resource.parent.name, resource.parent.place);
  }
  if (resource.kind !== 'api') return [];
  const { place = resource.place } = resource.call;
  return callsOf(resource).flatMap(({ resolver, properties: { api } }) =>
    resolver === 'api' && typeof api === 'string' ? edge('api', api, place) : [],
  );
}

/** A model whose table has the plain name carries the report itself. Any other is reported where it is read. */
function reportPlainNames({ reads, findings }: ParsedResource, index: ResourceIndex): void {
  for (const { name, place } of reads) {
    const model = index.get(resourceId('model', name))?.resource;
    if (model?.kind === 'model' && ![model.name, model.output.table].some((own) => sameName(own, name)))
      findings.warnings.push(reportOf('model-namespace', place, `"${name}"`));
  }
}

/** Reports each model that Rill does not build first, either for this resource or for one that it waits for. */
function reportUnseenReads(entry: ParsedResource, reads: readonly TableRead[], index: ResourceIndex): void {
  if (!reads.some(({ unseenIn }) => unseenIn)) return;
  const modelOf = (read: TableRead) => index.get(resourceId('model', read.name));
  const awaited = new Set([entry]);
  for (const each of awaited) {
    for (const model of each.reads.filter(({ unseenIn }) => !unseenIn).map(modelOf))
      if (model) awaited.add(model);
  }
  for (const read of reads) {
    const model = modelOf(read);
    if (!model || awaited.has(model)) continue;
    awaited.add(model);
    const subject = `${read.unseenIn} reads the model "${model.resource.name}"`;
    entry.findings.warnings.push(reportOf('unseen-dependency', read.place, subject));
  }
}
