import { existsSync } from 'node:fs';
import { join } from 'node:path';

export const manifestFile = 'squirrels.yml';
export const connectionFiles = [manifestFile, 'connections.yml'];
export const sourcesFile = 'models/sources.yml';
export const dbviewsFolder = 'models/dbviews';
export const macrosFolder = 'macros';

/** The names that a context file may have, in the order in which they are looked for. */
export const contextFiles = ['ts', 'js', 'py'].flatMap((extension) => [
  `pyconfigs/context.${extension}`,
  `context.${extension}`,
]);

/** The other parts of a Squirrels project, which Sluice does not run. */
const leftAlone = ['models/builds', 'models/federates', 'seeds', 'sqrl_packages', 'target', 'parameters.yml'];

/** Lists the paths that belong to Squirrels, and must not be read as Rill resources. */
export function dbviewPaths(folder: string): string[] {
  const own = [...connectionFiles, sourcesFile, dbviewsFolder, macrosFolder];
  return existsSync(join(folder, manifestFile)) ? [...own, ...leftAlone] : own;
}
