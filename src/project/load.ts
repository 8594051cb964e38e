import { join } from 'node:path';
import { messageOf, SluiceError } from '../base/errors.ts';
import { readSourceFile } from '../base/files/encoding.ts';
import { parseYamlFile, type YamlFile } from '../base/files/yaml-file.ts';
import { isRecord } from '../base/values/json.ts';

/** A project file's text. Any failure is a `project` error that names the file as the project does. */
export async function loadText(folder: string, path: string): Promise<string> {
  try {
    return (await readSourceFile(join(folder, path), path)).text;
  } catch (error) {
    if (error instanceof SluiceError) throw error;
    const reason = messageOf(error).replace(/, \w+ '.*$/s, '');
    throw new SluiceError('project', `cannot read the file: ${reason}`, {
      place: { path, line: 1 },
      cause: error,
    });
  }
}

/** A project's YAML file, which is a mapping or empty. */
export async function loadYaml(folder: string, path: string): Promise<YamlFile> {
  const file = parseYamlFile(await loadText(folder, path), path);
  if (file.data === null || isRecord(file.data)) return file;
  throw new SluiceError('project', 'the file must be a mapping of keys to values', {
    place: file.placeOf([]),
  });
}
