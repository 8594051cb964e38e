// Where Rill takes a value of any type, its YAML reader makes a time of a plain date, which Rill then cannot store.
import { isScalar } from 'yaml';
import { reportOf } from '../../base/differences/register.ts';
import { valueAt, type PropertyPath } from '../../base/files/positioned.ts';
import type { YamlFile } from '../../base/files/yaml-file.ts';
import { isRecord } from '../../base/values/result.ts';
import type { DeclaredKind } from '../files/kinds.ts';
import type { ProjectWarning } from '../resources.ts';
import { shapeOfKind } from './resources.ts';

const clock = String.raw`\d\d?:\d\d?:\d\d?(?:\.\d+)?`;
const date = new RegExp(String.raw`^(\d{4})-(\d\d?)-(\d\d?)(?:[Tt]${clock}(?:Z|[+-]\d\d:\d\d)| ${clock})?$`);

const inCall = String.raw`(union\.)*(args|metrics|glob)\.`;
const inModel = new RegExp(String.raw`^((partitions|splits|state)\.${inCall}|stage\.|output\.)`);
const inScheduled = new RegExp(String.raw`^(data\.${inCall}|(query\.)?for\.attributes\.)`);

/** The paths at which each kind takes a value of any type. A path leaves out the indexes of lists. */
const untypedPaths: Partial<Record<DeclaredKind, RegExp>> = {
  model: inModel,
  source: inModel,
  api: new RegExp(`^${inCall}`),
  alert: inScheduled,
  report: inScheduled,
  metrics_view: /^measures\.format_d3_locale\./,
  component: /^(?!input\.|output\.|dev\.|prod\.|env\.|environment_overrides\.)\w+\./,
  canvas: /^rows\.(tabs\.rows\.)?items\.(?!input\.|output\.)\w+\./,
};

/** These kinds pass each key that is not their own on to a driver. */
const passesKeysOn: readonly DeclaredKind[] = ['model', 'source', 'connector'];

/** `roots` lead to the mappings that hold a resource's keys: its file and its overrides, or a kind's defaults. */
export function unquotedDates(
  file: YamlFile,
  kind: DeclaredKind,
  roots: readonly PropertyPath[],
): ProjectWarning[] {
  function isUntyped(keys: PropertyPath): boolean {
    const names = keys.filter((key) => typeof key === 'string');
    if (passesKeysOn.includes(kind) && !Object.hasOwn(shapeOfKind[kind].shape, names[0] ?? '')) return true;
    return untypedPaths[kind]?.test(names.join('.')) ?? false;
  }

  function visit(prefix: PropertyPath, keys: PropertyPath): ProjectWarning[] {
    const path = [...prefix, ...keys];
    const value = valueAt(file.data, path);
    const inner = Array.isArray(value) ? [...value.keys()] : isRecord(value) ? Object.keys(value) : undefined;
    if (inner) return inner.flatMap((key) => visit(prefix, [...keys, key]));
    if (typeof value !== 'string' || !isDate(value) || !isUntyped(keys)) return [];
    const node = file.nodeAt(path);
    const isPlain = isScalar(node) && node.type === 'PLAIN' && node.tag === undefined;
    return isPlain ? [reportOf('unquoted-date', file.placeOf(path), value)] : [];
  }

  return roots.flatMap((prefix) => visit(prefix, []));
}

function isDate(text: string): boolean {
  const [year = 0, month = 0, day = 0] = date.exec(text)?.slice(1).map(Number) ?? [];
  return new Date(Date.UTC(year, month - 1, day)).getUTCMonth() === month - 1;
}
