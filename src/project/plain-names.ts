// The first release ignored `namespace`, so a resource still answers to its plain name, with a report.
import { reportOf, type DifferenceReport } from '../base/differences/register.ts';
import type { Place } from '../base/errors.ts';
import type { DashboardResource, NameUse } from './dashboards/dashboard.ts';
import type { PendingResource } from './files/pending-resource.ts';
import { answersTo, sameName, type Named } from './names.ts';
import type { Resource } from './resources.ts';

/** The report for a use of `resource` under this name. There is none if Rill knows it by that name too. */
export function plainNameReports<At extends Place | undefined>(
  resource: Named | undefined,
  name: string,
  place: At,
): DifferenceReport<At>[] {
  return resource && !sameName(resource.name, name)
    ? [reportOf('plain-name', place, `"${name}" is "${resource.name}"`)]
    : [];
}

/**
 * Gives each resource its plain name, unless another of its kind has that too. Where a view or a dashboard
 * uses such a name, the full one takes its place. A model settles its own, since its table depends on that.
 */
export function settlePlainNames(items: readonly PendingResource[]): void {
  const declarations = items.flatMap(({ declaration }) => ('section' in declaration ? declaration : []));
  const named: Resource[] = [];
  for (const item of items) {
    const { declaration, draft } = item;
    if (!draft || !('section' in declaration) || draft.resource.kind === 'model') continue;
    const { kind, name, plainName, section } = declaration;
    const isRival = (other: typeof declaration) =>
      other !== declaration && other.kind === kind && sameName(other.plainName, plainName);
    if (name === plainName || declarations.some(isRival)) continue;
    item.draft = { ...draft, resource: { ...draft.resource, plainName } };
    named.push(item.draft.resource);
    // Many keys can name a connector, so the report goes on the connector itself and not on each use.
    if (kind === 'connector') section.differs('plain-name', ['namespace']);
  }

  for (const item of named.length > 0 ? items : []) {
    if (!item.draft) continue;
    const resource = withFullNames(item.draft.resource, (kind, use) => {
      const target = named.find((each) => each.kind === kind && answersTo(each, use.name));
      item.findings.warnings.push(...plainNameReports(target, use.name, use.place));
      return { ...use, name: target?.name ?? use.name };
    });
    item.draft = { ...item.draft, resource };
  }
}

type Qualify = <Use extends NameUse>(kind: Resource['kind'], use: Use) => Use;

function withFullNames(resource: Resource, qualify: Qualify): Resource {
  if (resource.kind === 'metrics_view') {
    const { parent, explore } = resource;
    return {
      ...resource,
      parent: parent && qualify('metrics_view', parent),
      explore: explore && withFullNeeds(explore, qualify),
    };
  }
  if (!('needs' in resource)) return resource;
  const own = withFullNeeds(resource, qualify);
  return own.kind === 'canvas'
    ? { ...own, inlineComponents: own.inlineComponents.map((each) => withFullNeeds(each, qualify)) }
    : own;
}

function withFullNeeds<Dashboard extends DashboardResource>(
  resource: Dashboard,
  qualify: Qualify,
): Dashboard {
  const needs = resource.needs.map((need) => qualify(need.kind, need));
  if (!('view' in resource)) return { ...resource, needs };
  const at = resource.needs.findIndex(({ kind, name }) => kind === 'metrics_view' && name === resource.view);
  return { ...resource, needs, view: needs[at]?.name ?? resource.view };
}
