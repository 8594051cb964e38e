// Puts together the places that a resource's settings come from, in Rill's order.
import { reportOf } from '../../base/differences/register.ts';
import { valueAt, type Positioned } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import type { ProjectWarning } from '../resources.ts';
import { overlay } from './overlay.ts';

/** The sources of a resource's settings, from the weakest to the strongest. */
export interface Layers {
  readonly defaults: readonly Positioned[];
  /** The YAML file, and then the SQL file as its `sql`. */
  readonly files: readonly Positioned[];
  readonly fromSql: readonly Positioned[];
  readonly overrides: readonly Positioned[];
}

export function mergeLayers(layers: Layers, home: Positioned, warnings: ProjectWarning[]): Positioned {
  const { defaults, files, fromSql, overrides } = layers;
  const all = [...defaults, ...files, ...fromSql, ...overrides];
  const merged = overlay(all.map(withLongOutput), home);
  warnings.push(...overrides.flatMap((override) => emptiedKeys(override, merged)));

  // The last YAML that has an `output` replaces the earlier ones whole. A setting in SQL only adds to it.
  const last = all.findLastIndex((layer) => !fromSql.includes(layer) && valueAt(layer.data, ['output']));
  const replaced = overlay(
    all.map((layer, index) => (index < last ? withoutOutput(layer) : withLongOutput(layer))),
    home,
  );
  const lost = outputKeys(merged).filter((key) => !outputKeys(replaced).includes(key));
  if (lost.length === 0 || !valueAt(merged.data, ['incremental'])) return replaced;
  // Another output would rebuild the rows that an incremental model has gathered, so its keys stay merged.
  warnings.push(reportOf('output-replaced', replaced.placeOf(['output']), `"${lost.join('", "')}"`));
  return merged;
}

function outputKeys({ data }: Positioned): string[] {
  const output = valueAt(data, ['output']);
  return isRecord(output) ? Object.keys(output) : [];
}

/** In Rill, an empty value in an override takes away the list or mapping under it. In Sluice it does nothing. */
function emptiedKeys(override: Positioned, merged: Positioned): ProjectWarning[] {
  const emptiable = ['security', 'partitions', 'state', 'refresh', 'tests', 'rollups', 'annotations'];
  return emptiable
    .filter((key) => valueAt(override.data, [key]) === null && valueAt(merged.data, [key]) !== null)
    .map((key) => reportOf(key === 'security' ? 'emptied-policy' : 'emptied-key', override.placeOf([key])));
}

function withoutOutput(layer: Positioned): Positioned {
  if (!isRecord(layer.data)) return layer;
  return {
    ...layer,
    data: Object.fromEntries(Object.entries(layer.data).filter(([key]) => key !== 'output')),
  };
}

/** `output: name` is short for `output: {connector: name}`. */
function withLongOutput(layer: Positioned): Positioned {
  const { data } = layer;
  if (!isRecord(data) || typeof data.output !== 'string') return layer;
  return {
    data: { ...data, output: { connector: data.output } },
    placeOf: (keys) => layer.placeOf(keys[0] === 'output' ? ['output'] : keys),
    textAt: (keys) => layer.textAt(keys[0] === 'output' ? ['output'] : keys),
  };
}
