import type { QueryDimension, QueryMeasure } from '../query.ts';
import type { ViewMeasure } from '../view/view.ts';
import { refuse } from './checks.ts';
import { findDimension, findMeasure, findTimeDimension, type Planner } from './fields.ts';
import { formulaMeasure } from './formula.ts';
import { type Grouping, measureMetric, type Metric, type PlannedColumn } from './plan.ts';

export type GroupingOutput = PlannedColumn & { readonly field: Grouping };
export type MetricOutput = PlannedColumn & { readonly field: Metric };

const suffixes = {
  comparison_value: 'prev',
  comparison_delta: 'Δ',
  comparison_ratio: 'Δ%',
  percent_of_total: 'Σ%',
};

/** Plans the dimensions that a query selects. Each output is labelled with its display name. */
export function dimensionOutputs(planner: Planner, asked: readonly QueryDimension[]): GroupingOutput[] {
  const { view, autoGrain = () => view.smallestGrain } = planner;
  const found = asked.map(({ name, floor }) => {
    if (!floor) return { name, dimension: findDimension(planner, name), grain: undefined };
    const dimension = findTimeDimension(planner, floor.dimension);
    if (name !== dimension.name) checkComputedName(planner, name);
    return { name, dimension, grain: floor.grain === 'auto' ? autoGrain(dimension) : floor.grain };
  });
  return found.map(({ name, dimension, grain }) => {
    // A floor that is selected again under another name is a grouping of its own, which partitions a window.
    const first = found.find((other) => other.dimension === dimension && other.grain === grain);
    const again = first?.name === name ? '' : `_as_${name}`;
    // The key is the dimension's own name unless two grains need it, so that a derived measure can read it.
    const alone = found.every((other) => other.dimension !== dimension || other.grain === grain);
    const key = (alone && !again) || !grain ? dimension.name : `__${grain}_of_${dimension.name}${again}`;
    const label = grain ? `${dimension.displayName} (${grain})` : dimension.displayName;
    return { name, label, field: { kind: 'grouping', key, dimension, grain } };
  });
}

/** Plans the measures that a query selects. Of two with one name, the first counts. */
export function measureOutputs(
  planner: Planner,
  asked: readonly QueryMeasure[],
  dimensions: readonly GroupingOutput[],
): MetricOutput[] {
  const formulas = new Map<string, ViewMeasure>();
  for (const [index, { name, compute }] of asked.entries()) {
    if (compute?.kind !== 'expression' || formulas.has(name)) continue;
    if (isFieldName(planner, name)) refuse(`the expression "${name}" has the name of a field of the view`);
    formulas.set(name, formulaMeasure(planner, name, compute, index));
  }
  const measureNamed = (name: string) => formulas.get(name) ?? findMeasure(planner, name);

  const outputs = new Map<string, MetricOutput>();
  for (const measure of asked) {
    const output = measureOutput(planner, measure, dimensions, measureNamed);
    if (!outputs.has(output.name)) outputs.set(output.name, output);
  }
  return [...outputs.values()];
}

function measureOutput(
  planner: Planner,
  { name, compute }: QueryMeasure,
  dimensions: readonly GroupingOutput[],
  measureNamed: (name: string) => ViewMeasure,
): MetricOutput {
  if (!compute || compute.kind === 'expression') {
    const measure = measureNamed(name);
    return { name, label: measure.displayName, field: measureMetric(measure) };
  }
  checkComputedName(planner, name);
  if (compute.kind === 'count') return { name, label: 'Count', field: { kind: 'count', key: '__count' } };
  if ('measure' in compute) {
    const measure = measureNamed(compute.measure);
    const field = { kind: compute.kind, key: `__${compute.kind}_of_${measure.name}`, measure };
    return { name, label: `${measure.displayName} (${suffixes[compute.kind]})`, field };
  }

  const { kind } = compute;
  const dimension = (kind === 'comparison_time' ? findTimeDimension : findDimension)(
    planner,
    compute.dimension,
  );
  const key = `__${kind}_of_${dimension.name}`;
  if (kind === 'comparison_time') {
    const times = dimensions.filter(({ field }) => field.dimension === dimension);
    const time = times.find(({ field }) => field.grain) ?? times[0];
    if (!time) refuse(`comparison_time needs "${dimension.name}" among the dimensions`);
    return { name, label: `Comparison time for ${time.name}`, field: { kind, key, grouping: time.field } };
  }
  if (kind === 'uri' && dimension.uri === undefined) refuse(`dimension "${dimension.name}" has no uri`);
  const label = `${kind === 'uri' ? 'URI for' : 'Unique'} ${dimension.displayName}`;
  return { name, label, field: { kind, key, dimension } };
}

function checkComputedName(planner: Planner, name: string): void {
  if (isFieldName(planner, name)) planner.report?.('computed-name', `the name "${name}"`);
}

function isFieldName({ view }: Planner, name: string): boolean {
  return [...view.dimensions, ...view.measures].some((field) => field.name === name);
}
