// Finds the files that Rill takes for resources although they are plainly none, such as a setup script.
import { join } from 'node:path';
import { readFile } from 'node:fs/promises';
import { allOf, duckdbSyntax, isKeyword, significantTokens } from '../../../src/index.ts';
import type { ProjectDefinition } from '../../../src/index.ts';

export interface StrayFile {
  readonly path: string;
  /** The entry of `ignore_paths` that keeps Rill from reading it. */
  readonly ignorePath: string;
}

const resourceFolder =
  /^(model|source|metric|dashboard|explore|canvas|api|connector|alert|report|theme|component)[^/]*\//;
const resourceKey = /^(\{.*\b)?(type|kind|sql|metrics_view|dimensions|measures):/m;
const scriptStarts =
  'CREATE DROP ALTER INSERT UPDATE DELETE COPY ATTACH INSTALL LOAD SET USE GRANT BEGIN'.split(' ');

/** Gives the stray files, and the project as it is without them. */
export async function setStraysAside(
  project: ProjectDefinition,
  folder: string,
): Promise<{ project: ProjectDefinition; strays: StrayFile[] }> {
  const read = new Set(project.resources.flatMap(({ reads }) => reads.map((name) => name.toLowerCase())));
  const paths = allOf(project, 'model')
    .filter(({ name, input }) => !read.has(name.toLowerCase()) && isScript(input.sql?.text ?? ''))
    .map(({ place }) => place.path)
    .filter((path) => path.endsWith('.sql'));
  for (const { kind, errors } of project.broken) {
    const path = errors[0]?.place?.path;
    // A resource with a slip in its YAML has no known kind either, but its keys still give it away.
    if (kind === 'unknown' && path && !resourceKey.test(await readFile(join(folder, path), 'utf8')))
      paths.push(path);
  }
  const strays = paths.filter((path) => !resourceFolder.test(path));
  const resources = project.resources.filter(({ place }) => !strays.includes(place.path));
  const broken = project.broken.filter(({ errors }) => !strays.includes(errors[0]?.place?.path ?? ''));
  const ignorePathOf = (path: string) => {
    const [top] = path.split('/');
    return `/${resources.some(({ place }) => place.path.startsWith(`${top}/`)) ? path : top}`;
  };
  return {
    project: { ...project, resources, broken },
    strays: strays.map((path) => ({ path, ignorePath: ignorePathOf(path) })),
  };
}

/** A model is one query. A script starts with another kind of statement, or has several. */
function isScript(sql: string): boolean {
  const tokens = significantTokens(sql, duckdbSyntax);
  return isKeyword(tokens[0], ...scriptStarts) || tokens.slice(0, -1).some(({ text }) => text === ';');
}
