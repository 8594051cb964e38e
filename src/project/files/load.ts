import { join } from 'node:path';
import { messageOf, SluiceError, type SourceText } from '../../base/errors.ts';
import { readSourceFile } from '../../base/files/encoding.ts';
import { locator } from '../../base/files/positioned.ts';
import { parseYamlFile, type YamlFile } from '../../base/files/yaml-file.ts';
import { isRecord } from '../../base/values/result.ts';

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

export async function loadSource(folder: string, path: string): Promise<SourceText> {
  const text = await loadText(folder, path);
  return { text, placeAt: locator(text, path) };
}

export async function loadYaml(folder: string, path: string): Promise<YamlFile> {
  return parseMapping(await loadText(folder, path), path);
}

export function parseMapping(text: string, path: string): YamlFile {
  const file = parseYamlFile(text, path);
  if (file.data === null || isRecord(file.data)) return file;
  throw new SluiceError('project', 'the file must be a mapping of keys to values', {
    place: file.placeOf([]),
  });
}
