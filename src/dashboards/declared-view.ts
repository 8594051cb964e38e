// Dashboards and access need only the names in a view. Those come from its files, so no table has to be built.
import type { OlapConnection } from '../connectors/connection.ts';
import { SluiceError } from '../base/errors.ts';
import { inheritedPolicy } from '../metrics/view/build-view.ts';
import { selectFields } from '../metrics/view/selector.ts';
import type { View } from '../metrics/view/view.ts';
import { notFoundMessage } from '../project/lookup.ts';
import type { MetricsView } from '../project/metrics-view.ts';
import { findByName, namesOf, type Named } from '../project/names.ts';
import { findResource, type ProjectDefinition } from '../project/resources.ts';

export interface DashboardContext {
  readonly project: ProjectDefinition;
  /** An in-memory DuckDB, for selectors that are written in SQL. */
  readonly scratch: () => Promise<OlapConnection>;
}

/** A metrics view as its files declare it, with what it inherits from a parent. */
export interface DeclaredView extends Pick<
  View,
  'name' | 'place' | 'security' | 'lacksAccessAt' | 'hideable'
> {
  readonly spec: MetricsView;
  readonly timeseries: string | undefined;
  /** The time dimension is among them. */
  readonly dimensions: readonly Named[];
  readonly measures: readonly Named[];
  /** These stay undefined where no file sets them, since a canvas tells that from any number. */
  readonly firstDayOfWeek: number | undefined;
  readonly firstMonthOfYear: number | undefined;
}

/** Throws a `project` error if the view, or one of its ancestors, is missing or does not parse. */
export async function declaredView(name: string, context: DashboardContext): Promise<DeclaredView> {
  const { project } = context;
  const spec = findResource(project, 'metrics_view', name);
  if (!spec) throw new SluiceError('project', notFoundMessage(project, 'metrics_view', name));
  const parent = spec.parent && (await declaredView(spec.parent.name, context));
  const timeseries = spec.timeseries ?? parent?.timeseries;

  let { dimensions, measures }: Pick<DeclaredView, 'dimensions' | 'measures'> = spec;
  if (spec.parent && parent) {
    const subject = { title: `metrics view "${spec.name}"`, place: spec.parent.place };
    dimensions = await selectFields(spec.parent.dimensions, parent.dimensions, subject, context);
    measures = await selectFields(spec.parent.measures, parent.measures, subject, context);
  }
  if (timeseries !== undefined && !findByName(dimensions, timeseries))
    dimensions = [{ name: timeseries }, ...dimensions];
  const time = timeseries === undefined ? undefined : findByName(dimensions, timeseries);

  return {
    name: spec.name,
    place: spec.place,
    spec,
    timeseries,
    dimensions,
    measures,
    hideable: namesOf([...dimensions, ...measures].filter((field) => field !== time)),
    firstDayOfWeek: spec.firstDayOfWeek ?? parent?.firstDayOfWeek,
    firstMonthOfYear: spec.firstMonthOfYear ?? parent?.firstMonthOfYear,
    ...(parent
      ? inheritedPolicy(spec, parent)
      : { security: spec.security, lacksAccessAt: spec.lacksAccessAt }),
  };
}

/** Gives undefined in place of a `project` error, for a caller that leaves a broken resource to be reported elsewhere. */
export function unlessBroken<T>(work: Promise<T>): Promise<T | undefined> {
  return work.catch((error: unknown) => {
    if (error instanceof SluiceError && error.kind === 'project') return undefined;
    throw error;
  });
}
