import { reportOf } from '../../base/differences/register.ts';
import { setEntry, valueAt, within } from '../../base/files/positioned.ts';
import type { PropertyPath, Positioned } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import type { ProjectWarning } from '../resources.ts';

/**
 * Lays mappings over one another, the last on top. A mapping directly under a top-level key is merged
 * key by key; lists and anything deeper are replaced whole. `home` stands for the result as a whole.
 */
export function overlay(layers: readonly Positioned[], home: Positioned): Positioned {
  const data = {};
  for (const layer of layers) {
    for (const [key, value] of isRecord(layer.data) ? Object.entries(layer.data) : []) {
      const below = valueAt(data, [key]);
      if (value === null && below !== undefined) continue;
      setEntry(data, key, isRecord(value) && isRecord(below) ? { ...below, ...value } : value);
    }
  }
  const layerOf = (keys: PropertyPath): Positioned => {
    const [key] = keys;
    if (key === undefined) return home;
    const holders = layers.filter((layer) => valueAt(layer.data, [key]) !== undefined);
    const isMerged = keys.length > 1 && isRecord(valueAt(data, [key]));
    return (
      holders.findLast((layer) => isMerged && valueAt(layer.data, keys.slice(0, 2)) !== undefined) ??
      holders.findLast((layer) => valueAt(layer.data, [key]) !== null) ??
      holders.at(-1) ??
      home
    );
  };
  return {
    data,
    placeOf: (keys) => layerOf(keys).placeOf(keys),
    textAt: (keys) => layerOf(keys).textAt(keys),
  };
}

export const overrideKeys = ['dev', 'prod', 'env', 'environment_overrides'];

/** The paths to a file's overrides for `environment`. `env: {dev: …}` is the older spelling of `dev: …`. */
export function overridePaths({ data }: Positioned, environment: string): string[][] {
  const ways = [
    ['environment_overrides', environment],
    ['env', environment],
    ...(environment === 'dev' || environment === 'prod' ? [[environment]] : []),
  ];
  return ways.filter((keys) => isRecord(valueAt(data, keys)));
}

/** A file's overrides for `environment`. Rill reads only the last, so any other is reported. */
export function overridesOf(file: Positioned, environment: string, warnings: ProjectWarning[]): Positioned[] {
  const paths = overridePaths(file, environment);
  for (const keys of paths.slice(0, -1))
    warnings.push(reportOf('ignored-setting', file.placeOf(keys), `a second block for ${environment}`));
  return paths.map((keys) => within(file, keys));
}
