import { escapePath, glob } from 'tinyglobby';
import { dbviewPaths } from '../dbviews/paths.ts';

/** The files of one resource: YAML, SQL, or both with one stem. Paths are relative to the project. */
export interface ResourceFiles {
  readonly stem: string;
  readonly yaml: string | undefined;
  readonly sql: string | undefined;
}

/** Why a file that Rill reads as a resource is none in Sluice, or may be none. */
export type Aside = (typeof asides)[number];

const asides = ['hidden', 'ignored', 'suite', 'dbview'] as const;

export const settingsFiles = ['rill.yaml', 'rill.yml'];

const skippedByRill = [
  'tmp',
  '.git',
  '.github',
  'node_modules',
  '.vscode',
  '.idea',
  '.rillcloud',
  '.DS_Store',
];

const suitePath = /\.sluice\.ya?ml$/;
const hiddenPath = /(^|\/)(\.|node_modules\/)/;

/** Lists the files that Rill reads as resources. Those that Sluice sets aside come last. */
export async function listResourceFiles(
  folder: string,
  ignorePaths: readonly string[],
): Promise<(ResourceFiles & { readonly aside: Aside | undefined })[]> {
  // Rill takes an entry of `ignore_paths` only in this one spelling.
  const honoured = ignorePaths.filter((path) => path === `/${bare(path)}`);
  const ignore = patternsFor([...settingsFiles, ...skippedByRill, ...honoured]);
  const paths = await glob('**/*.{yaml,yml,sql}', {
    cwd: folder,
    dot: true,
    expandDirectories: false,
    ignore,
  });

  const ofDbviews = dbviewPaths(folder);
  const asideOf = (path: string): Aside | undefined => {
    const isUnder = (entry: string) => `${path}/`.startsWith(`${bare(entry)}/`);
    if (suitePath.test(path)) return 'suite';
    if (ignorePaths.some(isUnder)) return 'ignored';
    if (ofDbviews.some(isUnder)) return 'dbview';
    return hiddenPath.test(path) ? 'hidden' : undefined;
  };
  return [undefined, ...asides].flatMap((aside) =>
    groupByStem(paths.filter((path) => asideOf(path) === aside)).map((files) => ({ ...files, aside })),
  );
}

/** Lists the matching files in the order of their paths, and skips names that start with a dot. */
export async function listFiles(
  folder: string,
  pattern: string,
  ignorePaths: readonly string[],
): Promise<ResourceFiles[]> {
  const ignore = [...patternsFor(ignorePaths), '**/node_modules/**', '**/*.sluice.{yaml,yml}'];
  return groupByStem(await glob(pattern, { cwd: folder, expandDirectories: false, ignore }));
}

function bare(path: string): string {
  return path.replaceAll('\\', '/').replace(/^\.?\/+|\/+$/g, '');
}

function patternsFor(paths: readonly string[]): string[] {
  return paths
    .map(bare)
    .filter((path) => path !== '')
    .flatMap((path) => [escapePath(path), `${escapePath(path)}/**`]);
}

function groupByStem(paths: string[]): ResourceFiles[] {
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
