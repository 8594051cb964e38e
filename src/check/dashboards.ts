// Reports why a dashboard resource does not build, and warns of the names in it that Rill never checks.
import { didYouMean } from '../base/text/nearest.ts';
import { buildFaults, viewsNamedBy } from '../dashboards/build.ts';
import { declaredView, unlessBroken } from '../dashboards/declared-view.ts';
import { fieldNames, unknownFields } from '../dashboards/fields.ts';
import { metricsSqlName } from '../metrics/metrics-sql/reserved.ts';
import type {
  Canvas,
  DashboardResource,
  Explore,
  FieldUse,
  NameUse,
} from '../project/dashboards/dashboard.ts';
import { exists, notFoundMessage } from '../project/lookup.ts';
import type { Inspection } from './inspection.ts';
import { checkMetricsSql } from './queries.ts';

/** Gives true if the resource builds. */
export async function checkDashboard(resource: DashboardResource, inspection: Inspection): Promise<boolean> {
  const faults = await buildFaults(resource, inspection);
  for (const { code, place = resource.place, message } of faults)
    if (code !== 'dependency_failed') inspection.fail(place, message);

  // A line that already has an error needs no warning too.
  const warn: Inspection['warn'] = (at, message) => {
    if (!faults.some(({ place }) => place?.path === at.path && place.line === at.line))
      inspection.warn(at, message);
  };
  const lenient = { ...inspection, fail: warn };
  if (resource.kind === 'canvas') await checkCanvasFilters(resource, lenient);
  if (resource.kind === 'explore') await checkExplore(resource, lenient);
  if (resource.kind === 'component') {
    const uses = resource.filterFields.map((use): FieldUse => ({ ...use, role: 'field' }));
    if (resource.view !== undefined) await warnOfFields(resource.view, uses, inspection);
    for (const query of resource.queries) await checkMetricsSql(query, lenient);
  }
  if ((resource.kind === 'alert' || resource.kind === 'report') && resource.query?.view) {
    const { view, fields } = resource.query;
    if (hasView(view, inspection)) await warnOfFields(view.name, fields, inspection);
  }
  return faults.length === 0;
}

async function checkExplore(
  { view, comparisonDimension, security }: Explore,
  inspection: Inspection,
): Promise<void> {
  if (comparisonDimension)
    await warnOfFields(view, [{ ...comparisonDimension, role: 'dimension' }], inspection);
  const inherited = security && (await unlessBroken(declaredView(view, inspection)))?.security;
  for (const rule of [...(inherited ?? []), ...(security?.rules ?? [])]) {
    if (rule.type !== 'access' || rule.allow) continue;
    const message =
      'for an explore with its own "security", Rill reads this rule backwards, and lets in only those whom it denies; write the condition into "access"';
    inspection.warn(rule.place, message);
  }
}

async function checkCanvasFilters(canvas: Canvas, inspection: Inspection): Promise<void> {
  const fields = (await viewsNamedBy(canvas, inspection)).flatMap(fieldNames);
  for (const { name, place } of fields.length > 0 ? canvas.uncheckedFields : []) {
    // A pinned filter may start with the name of its view.
    if (fields.some((field) => name === field || name.endsWith(`.${field}`))) continue;
    inspection.warn(place, `no view of this canvas has the field "${name}"${didYouMean(name, fields)}`);
  }
  for (const { view, sql } of canvas.defaultFilters.filter((each) => hasView(each.view, inspection))) {
    // A filter is checked as part of a query, which needs some field to select.
    const [field] = fieldNames(
      (await unlessBroken(declaredView(view.name, inspection))) ?? { dimensions: [], measures: [] },
    );
    if (field === undefined) continue;
    const head = `SELECT ${metricsSqlName(field)} FROM ${metricsSqlName(view.name)} WHERE `;
    const placeAt = (offset: number) => sql.placeAt(Math.max(0, offset - head.length));
    await checkMetricsSql({ text: head + sql.text, placeAt }, inspection);
  }
}

function hasView({ name, place }: NameUse, { project, warn }: Inspection): boolean {
  const found = exists(project, 'metrics_view', name);
  if (!found) warn(place, notFoundMessage(project, 'metrics_view', name));
  return found;
}

async function warnOfFields(name: string, uses: readonly FieldUse[], inspection: Inspection): Promise<void> {
  const view = await unlessBroken(declaredView(name, inspection));
  for (const { place, message } of view ? unknownFields(uses, view) : [])
    if (place) inspection.warn(place, message);
}
