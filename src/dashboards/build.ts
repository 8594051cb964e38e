// Builds explores, canvases, components and alerts as Rill does, which is to check them against what they name.
import { differences } from '../base/differences/register.ts';
import { SluiceError } from '../base/errors.ts';
import { didYouMean } from '../base/text/nearest.ts';
import { unsupportedIn } from '../metrics/metrics-sql/constant.ts';
import { parseFilter } from '../metrics/metrics-sql/parse.ts';
import type { Canvas, DashboardResource, Need } from '../project/dashboards/dashboard.ts';
import { componentsOf, dashboardResources } from '../project/dashboards/lookup.ts';
import { exists, notFoundMessage } from '../project/lookup.ts';
import { sameName } from '../project/names.ts';
import { findResource, type Resource } from '../project/resources.ts';
import { declaredView, unlessBroken, type DashboardContext, type DeclaredView } from './declared-view.ts';
import { exploreFaults, fieldNames, unknownFields } from './fields.ts';

export interface DashboardBuildContext extends DashboardContext {
  /** Builds a model or a metrics view, and throws if that fails. Without it, only the files are judged. */
  readonly buildOnEngine?: (resource: Pick<Resource, 'kind' | 'name'>) => Promise<unknown>;
}

/**
 * Lists every reason why a resource does not build. One with the code `dependency_failed` only repeats the
 * error of another resource. `trail` holds the resources that wait for this one.
 */
export async function buildFaults(
  resource: DashboardResource,
  context: DashboardBuildContext,
  trail: readonly DashboardResource[] = [],
): Promise<SluiceError[]> {
  const inner = resource.kind === 'canvas' ? resource.inlineComponents : [];
  const needs = [...inner, ...resource.needs];
  const unmet = await Promise.all(needs.map((need) => unmetNeed(need, context, [...trail, resource])));
  return [...(await ownFaults(resource, context)), ...unmet.flat()];
}

async function unmetNeed(
  need: Need,
  context: DashboardBuildContext,
  trail: readonly DashboardResource[],
): Promise<SluiceError[]> {
  const { kind, name, place } = need;
  const { project } = context;
  const needed = dashboardResources(project).find((each) => each.kind === kind && sameName(each.name, name));
  if (!needed && !exists(project, kind, name))
    return [new SluiceError('project', notFoundMessage(project, kind, name), { place })];
  if (needed && trail.includes(needed)) {
    const cycle = [...trail.slice(trail.indexOf(needed)), needed].map((each) => each.name);
    return [new SluiceError('project', `dependency cycle: ${cycle.join(' -> ')}`, { place })];
  }

  const failure = needed ? (await buildFaults(needed, context, trail))[0] : await failureOf(need, context);
  if (!failure) return [];
  const message = `the ${kind.replace('_', ' ')} "${name}" has an error: ${failure.message}`;
  return [new SluiceError('project', message, { code: 'dependency_failed', place, cause: failure })];
}

async function failureOf(need: Need, context: DashboardBuildContext): Promise<SluiceError | undefined> {
  try {
    findResource(context.project, need.kind, need.name);
    if (need.kind === 'metrics_view') await declaredView(need.name, context);
    await context.buildOnEngine?.(need);
    return undefined;
  } catch (error) {
    if (error instanceof SluiceError && error.kind === 'project') return error;
    throw error;
  }
}

async function ownFaults(resource: DashboardResource, context: DashboardContext): Promise<SluiceError[]> {
  if (resource.kind === 'canvas') return canvasFaults(resource, context);
  if (resource.kind !== 'explore' && resource.kind !== 'component') return [];
  const view =
    resource.view === undefined ? undefined : await unlessBroken(declaredView(resource.view, context));
  if (resource.kind === 'explore') return view ? exploreFaults(resource, view, context) : [];
  return [...resource.faults, ...(view ? unknownFields(resource.fields, view) : [])];
}

/** The sound views that a canvas's components name, each once. */
export async function viewsNamedBy(canvas: Canvas, context: DashboardContext): Promise<DeclaredView[]> {
  const names = new Set(
    componentsOf(context.project, canvas).flatMap(({ view }) => view?.toLowerCase() ?? []),
  );
  const views = await Promise.all([...names].map((name) => unlessBroken(declaredView(name, context))));
  return views.filter((view) => view !== undefined);
}

const calendarKeys = {
  firstDayOfWeek: 'first_day_of_week',
  firstMonthOfYear: 'first_month_of_year',
} as const;

async function canvasFaults(canvas: Canvas, context: DashboardContext): Promise<SluiceError[]> {
  const views = await viewsNamedBy(canvas, context);
  const [first] = views;
  const faults = defaultFilterFaults(canvas);
  if (!first) return faults;

  for (const key of ['firstDayOfWeek', 'firstMonthOfYear'] as const) {
    const other = views.find((view) => view[key] !== first[key]);
    if (!other) continue;
    const values = [first, other].map((view) => `${view[key] ?? 'unset'} in "${view.name}"`).join(' and ');
    const message = `the views of a canvas must agree on ${calendarKeys[key]}, but it is ${values}`;
    faults.push(new SluiceError('project', message, { place: canvas.place }));
  }
  const fields = views.flatMap(fieldNames);
  for (const { name, place } of canvas.requiredFilters.filter((each) => !fields.includes(each.name))) {
    const message = `no view of this canvas has the required filter "${name}"${didYouMean(name, fields)}`;
    faults.push(new SluiceError('project', message, { place }));
  }
  return faults;
}

function defaultFilterFaults({ defaultFilters }: Canvas): SluiceError[] {
  return defaultFilters.flatMap(({ sql }) => {
    const refused: SluiceError[] = [];
    try {
      const filter = parseFilter(sql.text, (id, at) => {
        const { severity, rill } = differences[id];
        if (severity === 'refused')
          refused.push(new SluiceError('project', rill, { place: sql.placeAt(at) }));
      });
      const fault = unsupportedIn(filter);
      return fault === undefined ? refused : new SluiceError('project', fault, { place: sql.placeAt(0) });
    } catch (error) {
      if (!(error instanceof SluiceError)) throw error;
      const [message = ''] = error.message.split('\n');
      return new SluiceError('project', message, { place: sql.placeAt(error.offset ?? 0) });
    }
  });
}
