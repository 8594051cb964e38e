import { sameName } from '../../project/names.ts';
import { compareGrains, type Grain, grains } from '../../time/grain.ts';
import type { QueryDimension, QueryMeasure } from '../query.ts';
import type { ViewDimension } from '../view/view.ts';
import { refuse } from './checks.ts';
import { type VisibleView, findDimension, findMeasure, findTimeDimension } from './fields.ts';
import { type Grouping, measureMetric, type Metric, type PlannedColumn } from './plan.ts';

export type GroupingOutput = PlannedColumn & { readonly field: Grouping };
export type MetricOutput = PlannedColumn & { readonly field: Metric };

export type AutoGrain = (dimension: ViewDimension) => Grain;

const suffixes = {
  comparison_value: 'prev',
  comparison_delta: 'Δ',
  comparison_ratio: 'Δ%',
  percent_of_total: 'Σ%',
};

/** Plans the dimensions that a query selects. Each output is labelled with its display name. */
export function dimensionOutputs(
  fields: VisibleView,
  asked: readonly QueryDimension[],
  autoGrain: AutoGrain = () => fields.view.smallestGrain,
): GroupingOutput[] {
  const found = asked.map(({ name, floor }) => {
    if (!floor) return { name, dimension: findDimension(fields, name), grain: undefined };
    const dimension = findTimeDimension(fields, floor.dimension);
    return { name, dimension, grain: floor.grain === 'auto' ? autoGrain(dimension) : floor.grain };
  });
  return found.map(({ name, dimension, grain }) => {
    // The key is the dimension's own name unless two grains need it, so that a derived measure can read it.
    const alone = found.every((other) => other.dimension !== dimension || other.grain === grain);
    const key = alone || !grain ? dimension.name : `__${grain}_of_${dimension.name}`;
    const label = grain ? `${dimension.displayName} (${grain})` : dimension.displayName;
    return { name, label, field: { kind: 'grouping', key, dimension, grain } };
  });
}

export function measureOutput(
  fields: VisibleView,
  asked: QueryMeasure,
  groupings: readonly Grouping[],
): MetricOutput {
  const { name, compute } = asked;
  if (!compute) {
    const measure = findMeasure(fields, name);
    return { name, label: measure.displayName, field: measureMetric(measure) };
  }
  if (compute.kind === 'count') return { name, label: 'Count', field: { kind: 'count', key: '__count' } };
  if ('measure' in compute) {
    const measure = findMeasure(fields, compute.measure);
    const field = { kind: compute.kind, key: `__${compute.kind}_of_${measure.name}`, measure };
    return { name, label: `${measure.displayName} (${suffixes[compute.kind]})`, field };
  }

  const dimension = findDimension(fields, compute.dimension);
  const key = `__${compute.kind}_of_${dimension.name}`;
  if (compute.kind === 'comparison_time') {
    const grouping = finestGrouping(groupings, findTimeDimension(fields, dimension.name));
    if (!grouping) refuse(`comparison_time needs "${dimension.name}" among the dimensions`);
    return { name, label: `${dimension.displayName} (prev)`, field: { kind: compute.kind, key, grouping } };
  }
  if (compute.kind === 'uri' && dimension.uri === undefined) {
    refuse(`dimension "${dimension.name}" has no uri`);
  }
  const label = `${compute.kind === 'uri' ? 'URI for' : 'Unique'} ${dimension.displayName}`;
  return { name, label, field: { kind: compute.kind, key, dimension } };
}

/** Finds the grouping with the finest grain on a dimension. One that has no grain is the finest of all. */
export function finestGrouping(
  groupings: readonly Grouping[],
  dimension: Pick<ViewDimension, 'name'>,
): Grouping | undefined {
  return groupings
    .filter((grouping) => sameName(grouping.dimension.name, dimension.name))
    .sort((a, b) => compareGrains(a.grain ?? grains[0], b.grain ?? grains[0]))[0];
}
