import { reportOf } from '../../base/differences/register.ts';
import type { Place, SourceText } from '../../base/errors.ts';
import { placedAt, type Positioned } from '../../base/files/positioned.ts';
import { parseYamlFile } from '../../base/files/yaml-file.ts';
import { isRecord } from '../../base/values/result.ts';
import type { ProjectWarning } from '../resources.ts';
import { shapeOfKind } from '../shapes/resources.ts';

/** One `-- @key: value` comment, or one key given to `configure`, as a layer over the resource's YAML. */
export interface SqlSetting extends Positioned {
  /** The part of the key before any dot. */
  readonly key: string;
}

const settingComment = /^[ \t]*--[ \t]*@([\w.-]+)[ \t]*:(.*)$/gm;

/** The settings that Sluice takes from a SQL file, and Rill only from YAML. */
const yamlOnly = /^(change_mode|(partitions|splits)_\w+|output\.(?!connector$).*)$/;

/** The settings whose value Rill cannot read from a comment, with the values that it can. */
const readableValues = new Map([
  ['materialize', /^(true|false|True|False|TRUE|FALSE|[01tfTF]|)$/],
  ['incremental', /^(true|false|True|False|TRUE|FALSE|[01tfTF]|)$/],
  ['output', /^$/],
  ['refs', /^$/],
]);

/** Lists the settings in a SQL file. Comments come last, because they override `configure`. */
export function sqlSettings(
  sql: SourceText,
  configured: Readonly<Record<string, unknown>>,
  warnings: ProjectWarning[],
): SqlSetting[] {
  const calls = Object.entries(configured).map(([key, value]) =>
    nested(key, placedAt(value, sql.placeAt(0))),
  );
  const comments = [...sql.text.matchAll(settingComment)].map(
    ({ 0: line, 1: key = '', 2: value = '', index }) => {
      const place = sql.placeAt(index);
      if (
        yamlOnly.test(key) ||
        (!line.startsWith('--') && key.replace(/\..*/, '') in shapeOfKind.model.shape)
      )
        warnings.push(reportOf('ignored-setting', place, `"${key}" in this comment`));
      else if (readableValues.get(key)?.test(value.trim()) === false)
        warnings.push(reportOf('wrong-type', place, `"${key}" cannot be ${value.trim()} in a comment`));
      return nested(key, commentValue(value.trim(), place));
    },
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
