// Rill's own `resource_status` has no row for a file that it cannot parse, so the rows come from its list of resources.
import { stringType, type Result } from '../../../../src/base/index.ts';
import type { Request } from '../../../../src/index.ts';
import { generatedPath } from '../copy/project-copy.ts';
import { stemOf, type ProjectPart } from '../copy/project-graph.ts';
import { parseFailures, pathOf, typeOf, type RillResource } from '../process/resources.ts';

const columns = ['type', 'name', 'status', 'error'].map((name) => ({ name, type: stringType }));

/** `withheld` are the connectors that Rill was not given. As on the built-in target, they are listed as sound. */
export function resourceStatus(
  { properties }: Request,
  resources: readonly RillResource[],
  {
    parts,
    withheld,
    redact,
  }: { parts: readonly ProjectPart[]; withheld: readonly ProjectPart[]; redact: (text: string) => string },
): Result {
  const isOurs = (path: string) =>
    parts.some((part) => !part.resource && part.paths.length === 0 && generatedPath(part) === path);
  const built = resources
    .filter((each) => !each.projectParser && (each.meta.reconcileError || !isOurs(pathOf(each))))
    .map((each) => [typeOf(each), each.meta.name.name, each.meta.reconcileError]);
  const unparsed = parseFailures(resources).map(({ path, message }) => {
    const part = parts.find(({ paths, name }) => paths.includes(path) && name !== path);
    return [typeName(part?.kind ?? 'unknown'), part?.name ?? stemOf(path), message];
  });
  const rows = [...built, ...unparsed, ...withheld.map(({ kind, name }) => [typeName(kind), name, ''])]
    .filter(([, , error]) => error !== '' || !properties['where_error'])
    .map(([type = '', name = '', error = '']) => [type, name, 'Idle', redact(error)]);
  return { columns, rows: rows.sort((a, b) => (a.join('\0') < b.join('\0') ? -1 : 1)) };
}

function typeName(kind: string): string {
  return kind === 'api' ? 'API' : kind.replace(/(?:^|_)(\w)/g, (_, letter: string) => letter.toUpperCase());
}
