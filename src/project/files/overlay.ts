import {
  setEntry,
  valueAt,
  within,
  type PropertyPath,
  type Positioned,
} from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/json.ts';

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

/** The keys under which a file holds overrides for an environment. */
export const overrideKeys = ['dev', 'prod', 'env', 'environment_overrides'];

/** A file, then its overrides for `environment`. `env: {dev: …}` is the older spelling of `dev: …`. */
export function environmentLayers(file: Positioned, environment: string): Positioned[] {
  const ways = [
    ['env', environment],
    ['environment_overrides', environment],
    ...(environment === 'dev' || environment === 'prod' ? [[environment]] : []),
  ];
  return [file, ...ways.map((keys) => within(file, keys)).filter(({ data }) => isRecord(data))];
}
