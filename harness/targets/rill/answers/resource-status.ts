// Rill's own `resource_status` has no row for a file that it cannot parse, so the rows come from its list of resources.
import { stringType, type Place, type Result } from '../../../../src/base/index.ts';
import { typeName, type Request } from '../../../../src/index.ts';
import { standInPath, stemOf, type ProjectPart } from '../copy/project-parts.ts';
import type { Deployment } from '../deployment.ts';
import { parseFailures, pathOf, typeOf, type RillResource } from '../process/resources.ts';

const columns = ['type', 'name', 'status', 'error'].map((name) => ({ name, type: stringType }));

interface Status {
  readonly type: string;
  readonly name: string;
  readonly error: string;
  readonly place: Place;
  readonly code?: 'dependency_failed' | undefined;
}

/** Rill is not given a connector that is not live. As on the built-in target, such a one is listed as sound. */
export function resourceStatus(
  { properties, isInRillFormat, observer }: Request,
  parts: readonly ProjectPart[],
  { resources, copy }: Deployment,
): Result {
  const withheld = parts.filter(({ id }) => copy.withheld.has(id));
  const isOurs = (path: string) =>
    !parts.some((part) => part.paths.includes(path) || (part.resource && standInPath(part) === path));
  const built = resources
    .filter((each) => isInRillFormat || !isInner(each, parts) || hasOwnError(each, resources))
    .filter((each) => !each.projectParser && (each.meta.reconcileError || !isOurs(pathOf(each))))
    .map((each): Status => ({
      type: typeOf(each),
      name: each.meta.name.name,
      error: each.meta.reconcileError,
      place: { path: pathOf(each), line: 1 },
      code: hasOwnError(each, resources) ? undefined : 'dependency_failed',
    }));
  const unparsed = parseFailures(resources).map(({ path, line = 1, message }): Status => {
    // A file that Sluice passes over has its path for a name.
    const part = parts.find(({ paths, name }) => paths.includes(path) && name !== path);
    return {
      type: typeName(part?.kind ?? 'unknown'),
      name: part?.name ?? stemOf(path),
      error: message,
      place: { path, line },
    };
  });
  for (const { name, error, place, code } of [...built, ...unparsed].filter((each) => each.error !== '')) {
    const located = copy.folder.locate(place);
    observer?.({
      type: 'build_failure',
      resource: name,
      message: copy.redact(error),
      code,
      place: located?.path ? located : undefined,
    });
  }
  const rows = [
    ...built,
    ...unparsed,
    ...withheld.map(({ kind, name }) => ({ type: typeName(kind), name, error: '' })),
  ]
    .filter(({ error }) => error !== '' || !properties['where_error'])
    .map(({ type, name, error }) => [type, name, 'Idle', copy.redact(error)]);
  return { columns, rows: rows.sort((a, b) => (a.join('\0') < b.join('\0') ? -1 : 1)) };
}

/** A view's own explore and a canvas's inline component are resources with no file of their own. */
function isInner(resource: RillResource, parts: readonly ProjectPart[]): boolean {
  const type = typeOf(resource);
  const hasFile = parts.some(({ kind, name }) => typeName(kind) === type && name === resource.meta.name.name);
  return (type === 'Explore' || type === 'Component') && !hasFile;
}

function hasOwnError({ meta }: RillResource, resources: readonly RillResource[]): boolean {
  const idOf = ({ kind, name }: RillResource['meta']['name']) => `${kind}/${name.toLowerCase()}`;
  const failed = new Set(resources.flatMap((each) => (each.meta.reconcileError ? idOf(each.meta.name) : [])));
  return meta.reconcileError !== '' && !meta.refs.some((ref) => failed.has(idOf(ref)));
}
