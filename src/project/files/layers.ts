// Puts together the places that a resource's settings come from, in Rill's order.
import { isDeepStrictEqual } from 'node:util';
import { reportOf } from '../../base/differences/register.ts';
import { valueAt, type Positioned } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import type { ProjectWarning } from '../resources.ts';
import type { Defaults } from '../settings/defaults.ts';
import { overlay } from './overlay.ts';

/** The sources of a resource's settings, from the weakest to the strongest. */
export interface Layers {
  readonly defaults: Defaults;
  /** The YAML file, and then the SQL file as its `sql`. */
  readonly files: readonly Positioned[];
  readonly fromSql: readonly Positioned[];
  readonly overrides: readonly Positioned[];
}

/** The settings that decide whether an incremental model keeps its rows. */
const rowKeys = ['incremental', 'change_mode', 'output', 'partitions', 'partitions_watermark', 'state'];

export function mergeLayers(layers: Layers, home: Positioned, warnings: ProjectWarning[]): Positioned {
  const { defaults, files, fromSql, overrides } = layers;
  const read = [
    ...defaults.last,
    ...files,
    ...fromSql,
    ...overrides,
    ...keptIncremental(layers, home, warnings),
  ];
  const all = [...keptDefaults(defaults.replaced, read, home, warnings), ...read];
  const merged = overlay(all.map(withLongOutput), home);
  warnings.push(...overrides.flatMap((override) => emptiedKeys(override, merged)));

  // The last YAML that has an `output` replaces the earlier ones whole. A setting in SQL only adds to it.
  const last = all.findLastIndex((layer) => !fromSql.includes(layer) && valueAt(layer.data, ['output']));
  const replaced = overlay(
    all.map((layer, index) =>
      index < last ? withKeys(layer, (key) => key !== 'output') : withLongOutput(layer),
    ),
    home,
  );
  const lost = outputKeys(merged).filter((key) => !outputKeys(replaced).includes(key));
  if (lost.length === 0 || !valueAt(merged.data, ['incremental'])) return replaced;
  // Another output would rebuild the rows that an incremental model has gathered, so its keys stay merged.
  warnings.push(reportOf('output-replaced', replaced.placeOf(['output']), `"${lost.join('", "')}"`));
  return merged;
}

/** In Rill an override beats the SQL's `@incremental`, and the next refresh would drop the gathered rows. */
function keptIncremental(
  { fromSql, overrides }: Layers,
  home: Positioned,
  warnings: ProjectWarning[],
): Positioned[] {
  const stated = ({ data }: Positioned) => valueAt(data, ['incremental']);
  const setting = fromSql.findLast((layer) => stated(layer) !== undefined);
  const override = overlay(overrides, home);
  if (!setting || stated(setting) !== true || stated(override) !== false) return [];
  warnings.push(reportOf('overridden-incremental', override.placeOf(['incremental'])));
  return [setting];
}

/** Rill drops the defaults that a later block replaces. Those that guard a resource, or its gathered rows, stay. */
function keptDefaults(
  replaced: readonly Positioned[],
  read: readonly Positioned[],
  home: Positioned,
  warnings: ProjectWarning[],
): Positioned[] {
  if (replaced.length === 0) return [];
  const [whole, inRill] = [overlay([...replaced, ...read], home), overlay(read, home)];
  const guarding = valueAt(whole.data, ['incremental']) ? ['security', ...rowKeys] : ['security'];
  const lost = guarding.filter(
    (key) => !isDeepStrictEqual(valueAt(whole.data, [key]) ?? null, valueAt(inRill.data, [key]) ?? null),
  );
  for (const key of lost) {
    const place = overlay(replaced, home).placeOf([key]);
    warnings.push(
      key === 'security'
        ? reportOf('replaced-policy', place)
        : reportOf('replaced-default', place, `"${key}"`),
    );
  }
  return replaced.map((layer) => withKeys(layer, (key) => lost.includes(key)));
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

function withKeys(layer: Positioned, keeps: (key: string) => boolean): Positioned {
  if (!isRecord(layer.data)) return layer;
  return {
    ...layer,
    data: Object.fromEntries(Object.entries(layer.data).filter(([key]) => keeps(key))),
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
