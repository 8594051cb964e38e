import { SluiceError, type SourceText } from '../../base/errors.ts';
import { locator } from '../../base/files/lines.ts';
import { parseYamlFile, type YamlFile } from '../../base/files/yaml-file.ts';
import type { Template } from '../../templates/jinja/index.ts';
import { paste } from '../../sql/splice/index.ts';
import { isRecord } from '../../base/values/json.ts';
import { loadText } from '../load.ts';

/** Most projects have no dbviews, and never load it. */
const jinja = () => import('../../templates/jinja/index.ts');

export async function loadSource(folder: string, path: string): Promise<SourceText> {
  const text = await loadText(folder, path);
  return { text, placeAt: locator(text, path) };
}

export async function loadTemplate(folder: string, path: string): Promise<Template> {
  return (await jinja()).parseJinja(await loadSource(folder, path));
}

/** A YAML file that is first rendered as Jinja. Lines are those of the rendered text. */
export async function loadRenderedYaml(
  folder: string,
  path: string,
  variables: Readonly<Record<string, string>>,
): Promise<YamlFile> {
  const { fromData, renderJinja } = await jinja();
  const context = { variables: { env_vars: fromData(variables) } };
  const file = parseYamlFile(`${paste(renderJinja(await loadTemplate(folder, path), context))}\n`, path);
  if (file.data === null || isRecord(file.data)) return file;
  throw new SluiceError('project', 'the file must be a mapping of keys to values', {
    place: file.placeOf([]),
  });
}
