import type { YamlFile } from '../../base/files/yaml-file.ts';
import type { Template } from '../../templates/jinja/index.ts';
import { paste } from '../../sql/splice/index.ts';
import { loadSource, parseMapping } from '../files/load.ts';

/** Jinja is loaded on first use, because most projects have no dbviews. */
const jinja = () => import('../../templates/jinja/index.ts');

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
  return parseMapping(`${paste(renderJinja(await loadTemplate(folder, path), context))}\n`, path);
}
