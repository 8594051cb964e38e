import { reportOf } from '../../base/differences/register.ts';
import { SluiceError } from '../../base/errors.ts';
import { findCycles } from '../graph/cycles.ts';
import type { Dimension, Measure } from '../metrics-view.ts';
import { namesOf, sameName } from '../names.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import { readDimension } from './dimensions.ts';
import { FieldNames } from './field-names.ts';
import { readMeasure } from './measures.ts';

export interface ViewFields {
  readonly dimensions: readonly Dimension[];
  readonly measures: readonly Measure[];
  /** The time column is among the dimensions here, listed or not. */
  readonly names: {
    readonly dimensions: FieldNames;
    readonly measures: FieldNames;
    readonly all: FieldNames;
  };
}

export function readFields(view: YamlSection, timeseries: string | undefined): ViewFields {
  const { findings } = view;
  const kept = (key: string) => view.items(key).filter(([item]) => !item.flag('ignore'));
  const dimensions = kept('dimensions').map(([item, index]) => readDimension(item, index));
  const measureItems = kept('measures').map(([item, index]) => ({
    item,
    name: item.text('name') ?? `measure_${index}`,
  }));

  const dimensionNames = [...(timeseries === undefined ? [] : [timeseries]), ...namesOf(dimensions)];
  const measureNames = namesOf(measureItems);
  const names = {
    dimensions: new FieldNames('dimension', dimensionNames, findings),
    measures: new FieldNames('measure', measureNames, findings),
    all: new FieldNames('dimension or measure', [...dimensionNames, ...measureNames], findings),
  };
  const scope = { dimensions: names.dimensions, fields: names.all, hasTimeseries: timeseries !== undefined };
  const measures = measureItems.flatMap(({ item, name }) => readMeasure(item, name, scope) ?? []);
  for (const { name, place } of dimensions) {
    if (timeseries !== undefined && name !== timeseries && sameName(name, timeseries))
      findings.warnings.push(
        reportOf('field-case', place, `"${name}" is spelt "${timeseries}" in "timeseries"`),
      );
  }

  findings.errors.push(...duplicates(dimensions, measures, timeseries), ...cycles(measures));
  return { dimensions, measures, names };
}

function duplicates(
  dimensions: readonly Dimension[],
  measures: readonly Measure[],
  timeseries: string | undefined,
): SluiceError[] {
  const lines = new Map<string, number>();
  return [...dimensions, ...measures].flatMap(({ name, place }, index) => {
    const first = lines.get(name.toLowerCase());
    lines.set(name.toLowerCase(), first ?? place.line);
    const takesTime = index >= dimensions.length && name.toLowerCase() === timeseries?.toLowerCase();
    if (first === undefined && !takesTime) return [];
    const holder = first === undefined ? 'the time dimension' : `the field on line ${first}`;
    return [new SluiceError('project', `the name "${name}" is taken by ${holder}`, { place })];
  });
}

function cycles(measures: readonly Measure[]): SluiceError[] {
  const byName = new Map(measures.map((measure) => [measure.name, measure]));
  const found = findCycles(measures, ({ requires }) => requires.flatMap((name) => byName.get(name) ?? []));
  const reported = new Set<Measure>();
  return [...found].flatMap(([measure, cycle]) => {
    if (reported.has(measure)) return [];
    for (const member of cycle) reported.add(member);
    const message = `measures require each other in a cycle: ${namesOf(cycle).join(' -> ')}`;
    return [new SluiceError('project', message, { place: measure.place })];
  });
}
