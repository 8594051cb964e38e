// What a token's transitive grants open. A grant names one resource, and opens those that it needs.
import { reportOf } from '../base/differences/register.ts';
import { messageOf, SluiceError } from '../base/errors.ts';
import type { DeclaredView } from '../dashboards/declared-view.ts';
import { fieldNames, fieldsShown } from '../dashboards/fields.ts';
import { legacyQueryName, legacyQuerySchema, type LegacyQuery } from '../metrics/legacy/query.ts';
import type {
  Alert,
  Canvas,
  DashboardResource,
  Explore,
  ScheduledReport,
} from '../project/dashboards/dashboard.ts';
import { dashboardResources } from '../project/dashboards/lookup.ts';
import { findValidResource } from '../project/lookup.ts';
import { answersTo, sameName } from '../project/names.ts';
import { plainNameReports } from '../project/plain-names.ts';
import { membersOf } from '../project/texts.ts';
import type { Opening, TransitiveGrant } from '../security/claims.ts';
import { viewsOfCanvas } from './canvas-views.ts';
import { parseProperties, type ResolverContext } from './resolver.ts';

/** The name of each kind that a grant may have, as Rill spells it. */
const longKinds = ['MetricsView', 'API', 'Explore', 'Canvas', 'Component', 'Alert', 'Report'].map(
  (kind) => `rill.runtime.v1.${kind}`,
);

/** A view as it is built, or as its files declare it. */
type GrantedView = Pick<DeclaredView, 'name' | 'dimensions' | 'measures' | 'security'>;

/** Finds what the caller's grants open of a view. It gives undefined if the caller has no grant. */
export async function openingsOfView(
  view: GrantedView,
  call: ResolverContext,
): Promise<Opening[] | undefined> {
  const grants = grantsOf(call);
  if (grants.length === 0) return undefined;
  const found = await Promise.all(grants.map((grant) => openingOf(grant, view, call)));
  const opening = grants.filter((_, index) => found[index]);
  if (opening.length > 0 && !opening.some(({ kind }) => longKinds.includes(kind)))
    call.observer?.(reportOf('transitive-target', undefined));

  const openings = found.filter((each) => each !== undefined);
  const isForOtherQuery =
    !openings.some(({ query }) => query) &&
    grants.map((grant) => targetOf(grant, call)).some((each) => each && 'query' in each && each.query);
  if (openings.length > 0 && isForOtherQuery && !view.security?.some(({ type }) => type === 'field_access'))
    call.observer?.(reportOf('transitive-mixed', undefined));
  return openings;
}

/** Only a grant that names an API opens it. */
export function openingsOfApi(name: string, call: ResolverContext): Opening[] | undefined {
  const grants = grantsOf(call);
  if (grants.length === 0) return undefined;
  const isNamed = grants.some((grant) => bareKind(grant) === 'api' && sameName(grant.name, name));
  if (!isNamed) call.observer?.(reportOf('transitive-api', undefined));
  return isNamed ? [{}] : [];
}

/** A grant opens the dashboard that it names, and the one that its alert or report links to. */
export function openingsOfDashboard(
  { kind, name }: Explore | Canvas,
  call: ResolverContext,
): Opening[] | undefined {
  const grants = grantsOf(call);
  if (grants.length === 0) return undefined;
  const opened = grants.flatMap((grant) => {
    const target = targetOf(grant, call);
    if (target?.kind !== 'alert' && target?.kind !== 'report')
      return target?.kind === kind ? target.name : [];
    const { [kind]: linked, web_open_path: path = '' } = target.annotations;
    return linked ?? new RegExp(`^/${kind}/([^/?]+)`).exec(path)?.[1] ?? [];
  });
  return opened.some((each) => sameName(each, name)) ? [{}] : [];
}

function targetOf(grant: TransitiveGrant, { catalog }: ResolverContext): DashboardResource | undefined {
  return dashboardResources(catalog.definition).find(
    ({ kind, name }) => kind === bareKind(grant) && sameName(name, grant.name),
  );
}

/** The caller's grants, each with the full name of its target. */
function grantsOf({ claims, catalog, observer }: ResolverContext): TransitiveGrant[] {
  const rules = claims?.skipChecks ? [] : (claims?.rules ?? []);
  return rules
    .filter((rule) => rule.type === 'transitive_access')
    .map((grant) => {
      const target = catalog.definition.resources.find(
        (each) => each.kind.replace('_', '') === bareKind(grant) && answersTo(each, grant.name),
      );
      for (const report of plainNameReports(target, grant.name, undefined)) observer?.(report);
      return { ...grant, name: target?.name ?? grant.name };
    });
}

function bareKind({ kind }: TransitiveGrant): string {
  return kind.replace(/^.*\./, '').replace('_', '').toLowerCase();
}

async function openingOf(
  grant: TransitiveGrant,
  view: GrantedView,
  call: ResolverContext,
): Promise<Opening | undefined> {
  const isView = (name: string) =>
    sameName(findValidResource(call.catalog.definition, 'metrics_view', name)?.name ?? name, view.name);
  if (bareKind(grant) === 'metricsview') return isView(grant.name) ? {} : undefined;

  const target = targetOf(grant, call);
  switch (target?.kind) {
    case 'explore': {
      if (!isView(target.view)) return undefined;
      const shown = await fieldsShown(target, view, { scratch: () => call.catalog.connectors.scratch() });
      return { shown: fieldNames(shown) };
    }
    case 'canvas':
      return (await viewsOfCanvas(target, call)).some(isView) ? {} : undefined;
    case 'alert':
    case 'report': {
      if (!target.query) {
        call.observer?.(reportOf('transitive-data', undefined, `the ${target.kind} "${target.name}"`));
        return membersOf(target.call).some(({ properties }) => isView(String(properties['metrics_view'])))
          ? {}
          : undefined;
      }
      const query = queryOf(target);
      return isView(query.view) ? { query } : undefined;
    }
    default:
      return undefined;
  }
}

function queryOf({ name, place, call: { properties } }: Alert | ScheduledReport): LegacyQuery {
  const source = { resolver: `the query of "${name}"`, properties, place };
  try {
    const schema = legacyQuerySchema(parseProperties(legacyQueryName, properties['query_name'], source));
    return parseProperties(schema, JSON.parse(String(properties['query_args_json'])), source);
  } catch (error) {
    throw new SluiceError('denied', `security policy: ${messageOf(error)}`, {
      code: 'policy_failed',
      place,
      cause: error,
    });
  }
}
