// Plans a project's queries on views as they are declared, to report the differences from Rill that need no data.
import { reportOf } from '../base/differences/register.ts';
import { type Place, SluiceError } from '../base/errors.ts';
import { timestampType } from '../base/values/result.ts';
import { engineOfDriver } from '../engines/engines.ts';
import { noPolicy } from '../metrics/policy.ts';
import { reportPaging } from '../metrics/differences/paging.ts';
import { reportShape } from '../metrics/differences/plan.ts';
import type { Report } from '../metrics/differences/report.ts';
import { reportView } from '../metrics/differences/engine.ts';
import { planQuery } from '../metrics/plan/plan-query.ts';
import type { MetricsQuery } from '../metrics/query.ts';
import { buildMeasures, timeColumn } from '../metrics/view/fields.ts';
import { findField, type View, type ViewDimension } from '../metrics/view/view.ts';
import { driverOfView, findValidResource, lineageOf } from '../project/lookup.ts';
import type { MetricsView } from '../project/metrics-view.ts';
import { sameName } from '../project/names.ts';
import { readQuerySettings } from '../project/query-settings.ts';
import type { Dialect } from '../sql/dialect.ts';
import { namesIn } from '../sql/tree.ts';
import { column, table } from '../sql/tree.ts';
import { isGrain } from '../time/grain.ts';
import type { Inspection } from './inspection.ts';

export function reportViewDifferences(spec: MetricsView, inspection: Inspection): void {
  const dialect = dialectOf(spec, inspection);
  if (dialect && !spec.parent)
    reportView(declaredView([spec], dialect, []), dialect, reportingAt(spec.place, inspection));
}

export function reportQueryDifferences(query: MetricsQuery, place: Place, inspection: Inspection): void {
  const { project } = inspection;
  const spec = findValidResource(project, 'metrics_view', query.view);
  const dialect = spec && dialectOf(spec, inspection);
  if (!spec || !dialect) return;
  const floored = query.dimensions.flatMap(({ floor }) => floor?.dimension ?? []);
  const view = declaredView(lineageOf(project, spec), dialect, floored);
  const report = reportingAt(place, inspection);
  try {
    const plan = planQuery(query, { view, policy: noPolicy, dialect, report });
    const review = { plan, view, dialect, settings: readQuerySettings(project.variables), report };
    reportShape(query, review);
    reportPaging(review, { isCut: plan.limit !== undefined || Boolean(plan.offset), isLeaderboard: false });
  } catch (error) {
    // Without the types, a refusal here proves nothing. Mistakes in names and settings are found elsewhere.
    if (!(error instanceof SluiceError)) throw error;
  }
}

function dialectOf(spec: MetricsView, { project }: Inspection): Dialect | undefined {
  return engineOfDriver(driverOfView(project, spec))?.dialect;
}

function reportingAt(asker: Place, { differs }: Inspection): Report {
  return (id, subject, place = asker) => differs(reportOf(id, place, subject));
}

/** The view as far as its files show it. No type is known, except that what a query floors must be a time. */
function declaredView(lineage: readonly MetricsView[], dialect: Dialect, floored: readonly string[]): View {
  const [root] = lineage.slice(-1) as [MetricsView];
  const timeseries = lineage.find((each) => each.timeseries !== undefined)?.timeseries;
  const implied = timeseries && !findField(root.dimensions, timeseries) ? [timeColumn(root, timeseries)] : [];
  const dimensions = [...implied, ...root.dimensions].map((dimension): ViewDimension => ({
    ...dimension,
    sql: column(dimension.name),
    valueType: floored.some((name) => sameName(name, dimension.name)) ? timestampType : { kind: 'unknown' },
  }));
  return {
    name: root.name,
    place: root.place,
    base: { name: '', table: table(), columns: evidentColumns(root, dialect), dataTimeRange: undefined },
    timeDimension: timeseries === undefined ? undefined : findField(dimensions, timeseries),
    dimensions,
    measures: buildMeasures(root.measures, new Map()),
    watermark: undefined,
    smallestGrain: 'millisecond',
    firstDayOfWeek: 1,
    firstMonthOfYear: 1,
    maxQueryTimeRange: undefined,
    timestampsTtlMs: 0,
    security: undefined,
    lacksAccessAt: undefined,
    hideable: [],
    rollups: [],
    annotations: [],
  };
}

/** The columns that dimensions name, and those that a field's expression reads under the field's own name. */
function evidentColumns({ dimensions, measures }: MetricsView, { syntax }: Dialect): View['base']['columns'] {
  // In `EXTRACT(year FROM …)`, `year` is not a column.
  const readsItself = [...dimensions, ...measures].filter(
    ({ name, expression = '' }) => !isGrain(name.toLowerCase()) && namesIn(expression, syntax).includes(name),
  );
  const names = [...dimensions.flatMap((each) => each.column ?? []), ...readsItself.map(({ name }) => name)];
  return new Map(names.map((name) => [name.toLowerCase(), { kind: 'unknown' }]));
}
