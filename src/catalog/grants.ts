// What a token's transitive grants open. A grant names one resource, and opens those that it needs.
import { reportOf } from '../base/differences/register.ts';
import { messageOf, SluiceError } from '../base/errors.ts';
import { isRecord } from '../base/values/result.ts';
import { legacyQueryName, legacyQuerySchema, type LegacyQuery } from '../metrics/legacy/query.ts';
import { selectFields } from '../metrics/view/selector.ts';
import type { View } from '../metrics/view/view.ts';
import { allOf } from '../project/lookup.ts';
import { namesOf, sameName } from '../project/names.ts';
import type { DisplayResource } from '../project/resources.ts';
import type { Opening, TransitiveGrant } from '../security/claims.ts';
import { viewsOfCanvas } from './canvas-views.ts';
import { parseProperties, type ResolverContext } from './resolver.ts';

/** The name of each kind that a grant may have, as Rill spells it. */
const longKinds = ['MetricsView', 'API', 'Explore', 'Canvas', 'Component', 'Alert', 'Report'].map(
  (kind) => `rill.runtime.v1.${kind}`,
);

/** Finds what the caller's grants open of a view. It gives undefined if the caller has no grant. */
export async function openingsOfView(view: View, call: ResolverContext): Promise<Opening[] | undefined> {
  const grants = grantsOf(call);
  if (grants.length === 0) return undefined;
  const found = await Promise.all(grants.map((grant) => openingOf(grant, view, call)));
  const opening = grants.filter((_, index) => found[index]);
  if (opening.length > 0 && !opening.some(({ kind }) => longKinds.includes(kind)))
    call.observer?.(reportOf('transitive-target', undefined));

  const openings = found.filter((each) => each !== undefined);
  const isForOtherQuery =
    !openings.some(({ query }) => query) &&
    grants.map((grant) => displayOf(grant, call)).some((each) => each && isAlertOrReport(each) && queryOf(each));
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

function grantsOf({ claims }: ResolverContext): TransitiveGrant[] {
  return claims?.skipChecks ? [] : (claims?.rules ?? []).filter((rule) => rule.type === 'transitive_access');
}

function bareKind({ kind }: TransitiveGrant): string {
  return kind.replace(/^.*\./, '').replace('_', '').toLowerCase();
}

function displayOf(grant: TransitiveGrant, { catalog }: ResolverContext): DisplayResource | undefined {
  return catalog.definition.resources
    .filter((each) => 'metricsViews' in each)
    .find(({ kind, name }) => kind === bareKind(grant) && sameName(name, grant.name));
}

function isAlertOrReport({ kind }: DisplayResource): boolean {
  return kind === 'alert' || kind === 'report';
}

async function openingOf(
  grant: TransitiveGrant,
  view: View,
  call: ResolverContext,
): Promise<Opening | undefined> {
  const { definition } = call.catalog;
  const kind = bareKind(grant);
  const isView = (name: string) => sameName(name, view.name);
  if (kind === 'metricsview') return isView(grant.name) ? {} : undefined;

  const display = displayOf(grant, call);
  if (!display) {
    const owner = allOf(definition, 'metrics_view').find(
      ({ exploreName }) => exploreName !== undefined && sameName(exploreName, grant.name),
    );
    return kind === 'explore' && owner && isView(owner.name) ? {} : undefined;
  }
  if (kind === 'canvas') return (await viewsOfCanvas(display, call)).some(isView) ? {} : undefined;
  if (isAlertOrReport(display)) {
    const query = queryOf(display);
    if (query) return isView(query.view) ? { query } : undefined;
    call.observer?.(reportOf('transitive-data', undefined, `the ${kind} "${display.name}"`));
  }
  if (kind === 'component' || !display.metricsViews.some(isView)) return undefined;
  return { shown: await fieldsShown(view, display, call) };
}

/** The query of an alert or a report, or undefined if it has `data` instead. */
function queryOf({ name, place, properties }: DisplayResource): LegacyQuery | undefined {
  const { query, data } = properties;
  if (data !== undefined || !isRecord(query)) return undefined;
  const source = { resolver: `the query of "${name}"`, properties: query, place };
  try {
    const args: unknown = typeof query['args_json'] === 'string' ? JSON.parse(query['args_json']) : query['args'];
    const schema = legacyQuerySchema(parseProperties(legacyQueryName, query['name'], source));
    return parseProperties(schema, args, source);
  } catch (error) {
    throw new SluiceError('denied', `security policy: ${messageOf(error)}`, {
      code: 'policy_failed',
      place,
      cause: error,
    });
  }
}

async function fieldsShown(
  view: View,
  { name, place, shown }: DisplayResource,
  call: ResolverContext,
): Promise<string[] | undefined> {
  if (!shown) return undefined;
  const subject = { title: `explore "${name}"`, place };
  const context = { scratch: () => call.catalog.connectors.scratch() };
  const dimensions = await selectFields(shown.dimensions, view.dimensions, subject, context);
  const measures = await selectFields(shown.measures, view.measures, subject, context);
  return namesOf([...dimensions, ...measures]);
}
