// Who may open which view, explore, canvas and API, and what they see there.
import type { Observer } from '../base/events.ts';
import type { Canvas, DashboardPolicy, Explore, NameUse } from '../project/dashboards/dashboard.ts';
import { componentsOf, dashboardsOf } from '../project/dashboards/lookup.ts';
import { allOf } from '../project/lookup.ts';
import { sameName } from '../project/names.ts';
import type { SecurityRule } from '../project/resource.ts';
import type { Api } from '../project/resources.ts';
import type { Claims } from '../security/claims.ts';
import type { PolicyDecision } from '../security/decide.ts';
import type { Access } from './access-result.ts';
import { buildFaults } from './build.ts';
import { declaredView, unlessBroken, type DashboardContext, type DeclaredView } from './declared-view.ts';
import { fieldNames, fieldsShown, listedIn } from './fields.ts';
import { fieldsUsed, joinRowFilters, sightOfCanvas, unrestricted, type Sight } from './sight.ts';

/** Each function applies a policy to the caller, and gives undefined for a denial. */
export interface AccessContext extends DashboardContext {
  readonly claims: Claims;
  readonly observer: Observer | undefined;
  readonly decideView: (view: DeclaredView) => Promise<PolicyDecision | undefined>;
  readonly decide: (
    resource: Explore | Canvas | Api,
    rules: readonly SecurityRule[] | undefined,
  ) => Promise<PolicyDecision | undefined>;
}

/** A view, and what the caller sees of it. Whoever is denied sees none of its fields. */
interface ViewSight extends Sight {
  readonly view: DeclaredView;
  readonly allowed: boolean;
}

/** Lists the caller's whole reach. A resource whose file does not parse is not listed, as Rill does not have it. */
export async function listAccess(context: AccessContext): Promise<Access[]> {
  const { project } = context;
  const sights: ViewSight[] = [];
  for (const { name } of allOf(project, 'metrics_view')) {
    const view = await unlessBroken(declaredView(name, context));
    if (view) sights.push(sightOf(view, await context.decideView(view)));
  }

  const listed: Access[] = [];
  const list = ({ kind, name }: Omit<Access, 'sight'>, sight: Sight | undefined) =>
    listed.push({ kind, name, sight });
  for (const sight of sights) list(sight.view.spec, sight.allowed ? sight : undefined);
  for (const explore of dashboardsOf(project, 'explore'))
    list(explore, await seeExplore(explore, sights, context));
  for (const canvas of allOf(project, 'canvas')) list(canvas, await seeCanvas(canvas, sights, context));
  for (const api of allOf(project, 'api'))
    list(api, (await context.decide(api, api.security)) && unrestricted);
  return listed;
}

function sightOf(view: DeclaredView, decision: PolicyDecision | undefined): ViewSight {
  if (!decision) return { view, allowed: false, hidden: fieldNames(view), rowFilter: undefined };
  const rowFilter = joinRowFilters([...decision.rowFilters, ...decision.metricsFilters]);
  return { view, allowed: true, hidden: decision.hiddenFields, rowFilter };
}

async function seeExplore(
  explore: Explore,
  sights: readonly ViewSight[],
  context: AccessContext,
): Promise<Sight | undefined> {
  const sight = sights.find(({ view }) => sameName(view.name, explore.view));
  if (!sight || (await buildFaults(explore, context)).length > 0)
    return (await context.decide(explore, isAdmin(context) ? undefined : [])) && unrestricted;
  if (!(await opensExplore(explore, sight.view, context))) return undefined;

  // A field that a selector such as `'*'` takes in is simply left out, so only one that is named is missed.
  const shown = fieldNames(await fieldsShown(explore, sight.view, context));
  const named = [explore.shown, explore.defaults]
    .flatMap(listedIn)
    .filter(({ name }) => shown.includes(name));
  warnOfUnseen(explore, named, sight, context);
  return { hidden: shown.filter((name) => sight.hidden.includes(name)), rowFilter: sight.rowFilter };
}

/** With a policy of its own, an explore needs the condition of every access rule to hold, whatever its action. */
async function opensExplore(explore: Explore, view: DeclaredView, context: AccessContext): Promise<boolean> {
  const ofView = view.security?.filter(({ type }) => type === 'access');
  if (!explore.security) return (await context.decide(explore, ofView)) !== undefined;
  const rules = [...(ofView ?? []), ...explore.security.rules];
  const isWhole =
    explore.security.hasAccess && !view.lacksAccessAt && rules.every(({ condition }) => condition);
  const decisions = [];
  for (const each of isWhole ? rules.map((rule) => [{ ...rule, allow: true }]) : [[]])
    decisions.push(await context.decide(explore, each));
  return !decisions.includes(undefined);
}

async function seeCanvas(
  canvas: Canvas,
  sights: readonly ViewSight[],
  context: AccessContext,
): Promise<Sight | undefined> {
  const isManaged = canvas.annotations['admin_managed'] === 'true';
  const rules = isManaged ? (opensManaged(canvas, context) ? undefined : []) : rulesOf(canvas.security);
  if (!(await context.decide(canvas, rules))) return undefined;

  const components = componentsOf(context.project, canvas);
  for (const sight of sights) {
    const uses = fieldsUsed(components, sight.view.name);
    if (uses) warnOfUnseen(canvas, uses, sight, context);
  }
  return sightOfCanvas(
    components,
    sights.map((sight) => ({ ...sight, name: sight.view.name })),
  );
}

function rulesOf(policy: DashboardPolicy | undefined): readonly SecurityRule[] | undefined {
  return policy && (policy.hasAccess ? policy.rules : []);
}

/** A canvas that a user made in Rill Cloud has no policy. Its annotations say whose it is. */
function opensManaged({ annotations }: Canvas, context: AccessContext): boolean {
  const id = context.claims.attributes?.['id'];
  const isOwner = Boolean(id) && id === annotations['admin_owner_user_id'];
  return isAdmin(context) || isOwner || annotations['admin_shared'] === 'true';
}

function isAdmin({ claims }: AccessContext): boolean {
  return claims.skipChecks === true || claims.attributes?.['admin'] === true;
}

function warnOfUnseen(
  { kind, name, place }: Explore | Canvas,
  uses: readonly NameUse[],
  { view, allowed, hidden }: ViewSight,
  { claims, observer }: AccessContext,
): void {
  const unseen = uses.filter((use) => hidden.includes(use.name));
  if (allowed && unseen.length === 0) return;
  const fields = [...new Set(unseen.map((use) => `"${use.name}"`))].join(', ');
  const lacking = allowed ? `${fields}, which it shows` : `its metrics view "${view.name}"`;
  const message = `${callerName(claims)} can open the ${kind} "${name}", but not see ${lacking}`;
  observer?.({ type: 'warning', message, place: unseen[0]?.place ?? place });
}

export function callerName({ attributes }: Claims): string {
  const email = attributes?.['email'];
  return typeof email === 'string' && email !== '' ? email : 'a caller with no email';
}
