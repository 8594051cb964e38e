import { SluiceError } from '../../base/errors.ts';
import type { MeasureWindow } from '../../project/metrics-view.ts';
import { sameName } from '../../project/names.ts';
import type { MetricsQuery } from '../query.ts';
import { type View, type ViewMeasure, withInputs } from '../view/view.ts';
import type { Grouping, Metric, PlannedColumn } from './plan.ts';

/** Refuses the combinations of clauses that have no meaning. */
export function checkQueryShape(query: MetricsQuery): void {
  const pivots = (query.pivotOn ?? []).length > 0;
  if (query.rows) {
    const clauses = {
      dimensions: query.dimensions.length > 0,
      measures: query.measures.length > 0,
      sort: query.sort.length > 0,
      having: query.having,
      comparison_time_range: query.comparisonTimeRange,
      spine: query.spine,
      pivot_on: pivots,
    };
    const clash = Object.entries(clauses).find(([, present]) => present)?.[0];
    if (clash) refuse(`"rows" gives the underlying rows, and cannot be combined with "${clash}"`);
    return;
  }

  if (query.dimensions.length + query.measures.length === 0)
    refuse('the query selects no dimension and no measure');
  const isBounded = Object.values(query.comparisonTimeRange ?? {}).some((part) => part !== undefined);
  if (isBounded && !query.timeRange) refuse('a comparison_time_range needs a time_range');
  if (query.spine?.kind === 'time' && !query.timeRange) refuse('a time spine needs a time_range');
  const compared = query.measures.find((measure) => measure.compute?.kind.startsWith('comparison_'));
  if (compared && !query.comparisonTimeRange) {
    refuse(
      `measure "${compared.name}" is a comparison, which needs a time_range and a comparison_time_range`,
    );
  }
}

/** Refuses two different columns with one name, for an engine on which an alias can have only one meaning. */
export function checkUniqueNames(columns: readonly PlannedColumn[]): void {
  const keys = new Map<string, string>();
  const names = new Map<string, string>();
  for (const { name, label, field } of columns) {
    if ((keys.get(name) ?? field.key) !== field.key) refuse(`the query has two columns named "${name}"`);
    if ((names.get(label) ?? name) !== name) refuse(`the query has two columns named "${label}"`);
    keys.set(name, field.key);
    names.set(label, name);
  }
}

export function checkRequiredDimensions(
  view: View,
  metrics: readonly Metric[],
  groupings: readonly Grouping[],
): void {
  for (const metric of metrics) {
    if (!('measure' in metric)) continue;
    const required = withInputs([metric.measure]).flatMap((measure) => requiredDimensions(view, measure));
    for (const { name, grain } of required) {
      const needs = `measure "${metric.measure.name}" needs the dimension "${name}"${grain ? ` by ${grain}` : ''}`;
      if (metric.kind === 'percent_of_total') refuse(`${needs}, so it has no total`);
      const matches = (each: Grouping) =>
        sameName(each.dimension.name, name) && (!grain || each.grain === grain);
      if (!groupings.some(matches)) refuse(`${needs}, which the query does not select`);
    }
  }
}

/** Lists the dimensions that a query must select with a measure: those it requires or orders its window by. */
export function requiredDimensions(view: View, measure: ViewMeasure): ViewMeasure['requiredDimensions'] {
  return [...measure.requiredDimensions, ...(measure.window ? windowOrder(view, measure.window) : [])];
}

export function windowOrder(view: View, window: MeasureWindow): NonNullable<MeasureWindow['order']> {
  if (window.order) return window.order;
  if (!view.timeDimension) refuse('a window is ordered by time, but the view has no timeseries');
  return [{ name: view.timeDimension.name, desc: false, grain: undefined }];
}

/** Fails a query that is the caller's mistake. */
export function refuse(message: string): never {
  throw new SluiceError('request', message);
}
