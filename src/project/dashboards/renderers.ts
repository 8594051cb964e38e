// The renderers that a component can have, and which of their properties name fields of its view.
import { SluiceError } from '../../base/errors.ts';
import { anyOf } from '../../base/files/issues.ts';
import { valueAt } from '../../base/files/positioned.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { YamlSection } from '../files/yaml-section.ts';
import type { Component, FieldUse } from './dashboard.ts';

/** A property is named by its path, such as `x.field`. One whose name ends in `s` holds a list. */
interface Renderer extends Partial<Record<FieldUse['role'], readonly string[]>> {
  /** Each entry lists properties, of which at least one must be given. */
  readonly required?: readonly (readonly string[])[];
  readonly choices?: Readonly<Record<string, readonly string[]>>;
  /** True if `color` may be a fixed colour, and otherwise has a dimension as its `field`. */
  readonly colourByDimension?: true;
  readonly takesGrain?: true;
  readonly needsNoView?: true;
}

const cartesian: Renderer = {
  dimension: ['x.field'],
  measure: ['y.field', 'y.fields'],
  required: [['x.field'], ['y.field']],
  colourByDimension: true,
};

const circular: Renderer = {
  dimension: ['color.field'],
  measure: ['measure.field'],
  required: [['measure.field']],
};

const renderers = new Map<string, Renderer>(
  Object.entries({
    line_chart: cartesian,
    bar_chart: cartesian,
    area_chart: cartesian,
    stacked_bar: cartesian,
    stacked_bar_normalized: cartesian,
    donut_chart: circular,
    pie_chart: circular,
    scatter_plot: {
      dimension: ['dimension.field'],
      measure: ['x.field', 'y.field', 'size.field'],
      required: [['x.field'], ['y.field']],
      colourByDimension: true,
    },
    funnel_chart: {
      dimension: ['stage.field'],
      measure: ['measure.field', 'measure.fields'],
      choices: {
        breakdownMode: ['dimension', 'measures'],
        mode: ['width', 'order'],
        color: ['stage', 'measure', 'name', 'value'],
        percentMode: ['top', 'previous'],
      },
    },
    heatmap: { dimension: ['x.field', 'y.field'], measure: ['color.field'] },
    combo_chart: { dimension: ['x.field'], measure: ['y1.field', 'y2.field'], colourByDimension: true },
    kpi: { measure: ['measure'], required: [['measure']] },
    kpi_grid: { measure: ['measures'], required: [['measures']] },
    table: { field: ['columns'], required: [['columns']], takesGrain: true },
    pivot: {
      dimension: ['row_dimensions', 'col_dimensions'],
      measure: ['measures'],
      required: [['measures', 'row_dimensions', 'col_dimensions']],
      takesGrain: true,
    },
    leaderboard: { dimension: ['dimensions'], measure: ['measures'], required: [['measures', 'dimensions']] },
    markdown: { required: [['content']], needsNoView: true },
    image: { required: [['url']], needsNoView: true },
    custom_chart: { needsNoView: true },
  } satisfies Record<string, Renderer>),
);

/** Lists the fields that a renderer's properties name, and the faults that no view could mend. */
export function readRenderer(
  name: string,
  properties: Component['properties'],
  block: YamlSection,
): Pick<Component, 'fields' | 'faults'> {
  const faults: SluiceError[] = [];
  const valueOf = (path: string) => valueAt(properties, path.split('.'));
  const fail = (message: string, path: string): never[] => {
    faults.push(new SluiceError('project', message, { place: block.place(...path.split('.')) }));
    return [];
  };
  const renderer = renderers.get(name);
  if (!renderer)
    return { fields: fail(`unknown renderer "${name}"${didYouMean(name, renderers.keys())}`, ''), faults };

  function usesAt(path: string, role: FieldUse['role']): FieldUse[] {
    const [value, keys] = [valueOf(path), path.split('.')];
    const use = { role, takesGrain: role !== 'measure' && renderer?.takesGrain };
    if (value === undefined) return [];
    if (!path.endsWith('s'))
      return isText(value)
        ? [{ ...use, name: value, place: block.place(...keys) }]
        : fail(`"${path}" must be the name of a ${role}`, path);
    return Array.isArray(value) && value.every(isText)
      ? value.map((each, index) => ({ ...use, name: each, place: block.place(...keys, index) }))
      : fail(`"${path}" must be a list of names`, path);
  }

  const fields = (['dimension', 'measure', 'field'] as const).flatMap((role) =>
    (renderer[role] ?? []).flatMap((path) => usesAt(path, role)),
  );
  if (renderer.colourByDimension && valueOf('color.type') !== 'value')
    fields.push(...usesAt('color.field', 'dimension'));

  const required = [...(renderer.needsNoView ? [] : [['metrics_view']]), ...(renderer.required ?? [])];
  for (const paths of faults.length === 0 ? required : []) {
    if (paths.some((path) => isFilled(valueOf(path), path.endsWith('s')))) continue;
    fail(`${name} needs ${anyOf(paths.map((path) => `"${path}"`))}`, paths[0] ?? '');
  }
  for (const [path, choices] of Object.entries(renderer.choices ?? {})) {
    const value = valueOf(path);
    if (value !== undefined && !choices.some((choice) => choice === value))
      fail(`"${path}" must be ${anyOf(choices)}`, path);
  }
  return { fields, faults };
}

function isText(value: unknown): value is string {
  return typeof value === 'string';
}

function isFilled(value: unknown, isList: boolean): boolean {
  return isList ? Array.isArray(value) && value.length > 0 : isText(value) && value.trim() !== '';
}
