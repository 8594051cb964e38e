import { join } from 'node:path';
import { reportOf } from '../../base/differences/register.ts';
import { messageOf, SluiceError, type SourceText } from '../../base/errors.ts';
import { readSourceFile, type DecodedFile } from '../../base/files/encoding.ts';
import { locator } from '../../base/files/positioned.ts';
import { parseYamlFile, type YamlFile, type YamlFileOptions } from '../../base/files/yaml-file.ts';
import { isRecord } from '../../base/values/result.ts';
import type { ProjectWarning } from '../resources.ts';
import { settingsFiles } from './list-files.ts';

const rillsLargestFileBytes = 131_072;

/** Any failure is a `project` error that names the file as the project does. */
async function load(folder: string, path: string): Promise<DecodedFile> {
  try {
    return await readSourceFile(join(folder, path), path);
  } catch (error) {
    if (error instanceof SluiceError) throw error;
    const reason = messageOf(error).replace(/, \w+ '.*$/s, '');
    throw new SluiceError('project', `cannot read the file: ${reason}`, {
      place: { path, line: 1 },
      cause: error,
    });
  }
}

export async function loadText(folder: string, path: string): Promise<string> {
  return (await load(folder, path)).text;
}

export async function loadSource(folder: string, path: string): Promise<SourceText> {
  const text = await loadText(folder, path);
  return { text, placeAt: locator(text, path) };
}

/** A project's YAML file, which is a mapping or empty. As in Rill, only its first document counts. */
export async function loadYaml(folder: string, path: string): Promise<YamlFile> {
  return parseMapping(await loadText(folder, path), path, { firstDocumentOnly: true });
}

/** Loads a YAML file that Rill reads too, and adds to `warnings` what Rill would make of it. */
export async function loadResourceYaml(
  folder: string,
  path: string,
  warnings: ProjectWarning[],
): Promise<YamlFile> {
  const file = parseMapping(await loadForRill(folder, path, warnings), path, { firstDocumentOnly: true });
  for (const { isTemplate, message, place } of file.warnings)
    warnings.push(isTemplate ? reportOf('unquoted-template', place) : { message, place });
  return file;
}

export async function loadResourceSql(
  folder: string,
  path: string,
  warnings: ProjectWarning[],
): Promise<SourceText> {
  const text = await loadForRill(folder, path, warnings);
  return { text, placeAt: locator(text, path) };
}

async function loadForRill(folder: string, path: string, warnings: ProjectWarning[]): Promise<string> {
  const { text, encoding } = await load(folder, path);
  const place = { path, line: 1 };
  const isMarkedYaml = encoding.byteOrderMark && !path.endsWith('.sql');
  if (encoding.charset !== 'utf-8' && !isMarkedYaml) warnings.push(reportOf('file-encoding', place));
  if (Buffer.byteLength(text) > rillsLargestFileBytes && !settingsFiles.includes(path))
    warnings.push(reportOf('file-size', place));
  return text;
}

/** Parses YAML that must be a mapping, or empty. */
export function parseMapping(text: string, path: string, options?: YamlFileOptions): YamlFile {
  const file = parseYamlFile(text, path, options);
  if (file.data === null || isRecord(file.data)) return file;
  throw new SluiceError('project', 'the file must be a mapping of keys to values', {
    place: file.placeOf([]),
  });
}
