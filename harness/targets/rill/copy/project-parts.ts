// Divides a project's files among its resources, so that each can be given to Rill or left out.
import { posix } from 'node:path';
import type { Place, Result } from '../../../../src/base/index.ts';
import { templatesOf, type ProjectDefinition, type Resource } from '../../../../src/index.ts';
import type { SessionSetup } from '../../target.ts';
import { ignoredByRill } from './yaml-edits.ts';

/** A resource, a fixture, or both. It may also be a file that Sluice cannot read, or a connector with no file. */
export interface ProjectPart {
  /** The same for as long as the kind and the name are. */
  readonly id: string;
  readonly kind: Resource['kind'] | 'unknown';
  readonly name: string;
  readonly paths: readonly string[];
  /** The text of its files, less comments and labels, and the SQL that it takes from the defaults in `rill.yaml`. */
  readonly text: string;
  /** Undefined unless Sluice can read it. Rill may still be able to. */
  readonly resource?: Resource | undefined;
  readonly fixture?: Result | undefined;
}

const proseLine = /^\s*(#|--(?!\s*@)|(- )?(display_name|label|title|description):).*$/gm;

export const isDefinitionFile = (path: string): boolean => /\.(ya?ml|sql)$/.test(path);
export const isSettingsFile = (path: string): boolean => /^rill\.ya?ml$/.test(path);

export function partId(kind: string, name: string): string {
  return `${kind}/${name.toLowerCase()}`;
}

/** The path in Rill's copy of the file that stands in for a fixture's model or for a connector. */
export function standInPath({ id }: ProjectPart): string {
  return `sluice_generated/${id.replace(/\W/g, (character) => `-${character.charCodeAt(0)}-`)}.yaml`;
}

export function stemOf(path: string): string {
  return posix.basename(path).replace(/\.\w+$/, '');
}

/** Gives the parts by their ids. `texts` has the text of each YAML and SQL file. */
export function partsOf(
  definition: ProjectDefinition,
  texts: ReadonlyMap<string, string>,
): Map<string, ProjectPart> {
  const parts = new Map<string, ProjectPart>();
  const unclaimed = new Set([...texts.keys()].filter((path) => !isSettingsFile(path)));
  /** A YAML file and the SQL file beside it are one resource. */
  const claim = (path = '') =>
    ['.yaml', '.yml', '.sql']
      .map((end) => path.replace(/\.\w+$/, end))
      .filter((each) => unclaimed.delete(each));

  function add(kind: ProjectPart['kind'], name: string, own: readonly string[], resource?: Resource): void {
    const id = partId(kind, name);
    // Two files may claim one name, and Rill must see both to say so.
    const paths = [...(parts.get(id)?.paths ?? []), ...own];
    const inherited = (resource ? templatesOf(resource) : []).filter((each) =>
      isSettingsFile(each.placeAt(0).path),
    );
    const text = [
      ...paths.map((path) => texts.get(path)?.replace(proseLine, '')),
      ...inherited.map((each) => each.text),
    ].join('\n');
    parts.set(id, { id, kind, name, resource, paths, text });
  }

  for (const resource of definition.resources)
    add(resource.kind, resource.name, claim(resource.place.path), resource);
  for (const { kind, name, errors } of definition.broken) {
    const paths = errors.flatMap(({ place }) => claim(place?.path));
    add(kind, name, paths.length > 0 ? paths : claim([...unclaimed].find((path) => stemOf(path) === name)));
  }
  // Sluice passes over these files, but Rill would try to parse them.
  const isIgnored = ignoredByRill(texts.get([...texts.keys()].find(isSettingsFile) ?? '') ?? '');
  for (const path of unclaimed) if (!isIgnored(path)) add('unknown', path, claim(path));
  return parts;
}

/** Where a place in the project is in the user's files. One that they never wrote gets no path. */
export function originOf({ files }: SessionSetup, place: Place | undefined): Place {
  const file = place && files.get(place.path);
  if (!file) return { path: '', line: 1 };
  return 'text' in file ? file.placeAt(place.line, place.column ?? 1) : { ...place, path: file.source };
}
