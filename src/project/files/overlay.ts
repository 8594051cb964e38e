import { setEntry, valueAt, within, placedAt } from '../../base/files/positioned.ts';
import type { PropertyPath, Positioned } from '../../base/files/positioned.ts';
import { isRecord } from '../../base/values/result.ts';
import type { Place, SourceText } from '../../base/errors.ts';
import { parseYamlFile } from '../../base/files/yaml-file.ts';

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

/** A file, then its overrides for `environment`. `env: {dev: …}` is the older spelling of `dev: …`. */
export function environmentLayers(file: Positioned, environment: string): Positioned[] {
  const ways = [
    ['env', environment],
    ['environment_overrides', environment],
    ...(environment === 'dev' || environment === 'prod' ? [[environment]] : []),
  ];
  return [file, ...ways.map((keys) => within(file, keys)).filter(({ data }) => isRecord(data))];
}

/** One `-- @key: value` comment, or one key given to `configure`, as a layer over the resource's YAML. */
export interface SqlSetting extends Positioned {
  /** The part of the key before any dot. */
  readonly key: string;
}

const settingComment = /^[ \t]*--[ \t]*@([\w.-]+)[ \t]*:(.*)$/gm;

/** Lists the settings in a SQL file. Comments come last, because they override `configure`. */
export function sqlSettings(sql: SourceText, configured: Readonly<Record<string, unknown>>): SqlSetting[] {
  const calls = Object.entries(configured).map(([key, value]) =>
    nested(key, placedAt(value, sql.placeAt(0))),
  );
  const comments = [...sql.text.matchAll(settingComment)].map(({ 1: key = '', 2: value = '', index }) =>
    nested(key, commentValue(value.trim(), sql.placeAt(index))),
  );
  return [...calls, ...comments];
}

/** A value is YAML where that gives a scalar or a list, and else the text as it stands. */
function commentValue(text: string, place: Place): Positioned {
  try {
    const file = parseYamlFile(text, place.path, { firstLine: place.line });
    if (!isRecord(file.data) || text.startsWith('{')) return file;
  } catch {
    // Text that is not YAML, such as `* * * * *`, is taken as it stands.
  }
  return placedAt(text, place);
}

function nested(dottedKey: string, value: Positioned): SqlSetting {
  const path = dottedKey.split('.');
  const data = path.reduceRight((inner, key) => ({ [key]: inner }), value.data);
  return {
    key: path[0] ?? '',
    data,
    placeOf: () => value.placeOf([]),
    textAt: (keys) => value.textAt(keys.slice(path.length)),
  };
}
