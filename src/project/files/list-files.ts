import { escapePath, glob } from 'tinyglobby';
import { dbviewPaths } from '../dbviews/paths.ts';

/** The files of one resource: YAML, SQL, or both with one stem. Paths are relative to the project. */
export interface ResourceFiles {
  readonly stem: string;
  readonly yaml: string | undefined;
  readonly sql: string | undefined;
}

export const settingsFiles = ['rill.yaml', 'rill.yml'];

export function listResourceFiles(folder: string, ignorePaths: readonly string[]): Promise<ResourceFiles[]> {
  const skipped = [...settingsFiles, ...dbviewPaths(folder), 'tmp', ...ignorePaths];
  return listFiles(folder, '**/*.{yaml,yml,sql}', skipped);
}

/** Lists the matching files in the order of their paths, and skips names that start with a dot. */
export async function listFiles(
  folder: string,
  pattern: string,
  ignorePaths: readonly string[],
): Promise<ResourceFiles[]> {
  const skipped = ignorePaths
    .map((path) => path.replaceAll('\\', '/').replace(/^\.?\/+|\/+$/g, ''))
    .filter((path) => path !== '')
    .flatMap((path) => [escapePath(path), `${escapePath(path)}/**`]);
  const paths = await glob(pattern, {
    cwd: folder,
    expandDirectories: false,
    ignore: [...skipped, '**/node_modules/**', '**/*.sluice.{yaml,yml}'],
  });

  const groups = new Map<string, ResourceFiles>();
  for (const path of paths.sort()) {
    const base = path.slice(0, path.lastIndexOf('.'));
    const stem = base.slice(base.lastIndexOf('/') + 1).normalize();
    const slot = path.endsWith('.sql') ? 'sql' : 'yaml';
    // `a.yaml` beside `a.yml` makes two resources.
    const key = groups.get(base)?.[slot] === undefined ? base : path;
    groups.set(key, { stem, yaml: undefined, sql: undefined, ...groups.get(key), [slot]: path });
  }
  return [...groups.values()];
}
