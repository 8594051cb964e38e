import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { formatPlace, SluiceError } from '../../base/errors.ts';
import { loadText } from '../files/load.ts';
import { namesOf, sameName } from '../names.ts';
import { listFiles } from '../files/list-files.ts';
import type { ProjectContext } from '../graph/table-reads.ts';
import type { Connector } from '../resources.ts';
import type { Manifest } from './connections.ts';
import type { SharedFiles } from './dbview.ts';
import { loadTemplate } from './load-jinja.ts';
import { tryReading, pendingResource, type PendingResource } from '../files/pending-resource.ts';
import { dbviewsFolder, macrosFolder } from './paths.ts';
import { readDbview } from './read-dbview.ts';
import { readDbviewSources } from './sources.ts';
import type { DbviewReadContext } from './read-context.ts';
import { readContextFile } from './context-file.ts';
import type { BrokenFile, Template } from '../../templates/jinja/index.ts';

export interface DbviewOptions extends Pick<DbviewReadContext, 'folder' | 'variables' | 'project'> {
  readonly manifest: Manifest;
  readonly ignorePaths: readonly string[];
  /** The connectors that have no file of their own. */
  readonly connectors: readonly Connector[];
  /** What Rill's files declare. */
  readonly others: readonly PendingResource[];
}

export async function readDbviews(options: DbviewOptions): Promise<PendingResource[]> {
  const { folder, manifest, ignorePaths, project } = options;
  const filed = options.others
    .map(({ declaration }) => declaration)
    .filter(({ kind }) => kind === 'connector');
  const names = namesOf([...filed, ...options.connectors]);
  const context: DbviewReadContext = {
    ...options,
    connections: names,
    isComplete: !firstError(manifest.parts),
    lake: lakeOf(project),
  };
  const { sources, parts: sourceParts } = await readDbviewSources(context);
  const hasFolder = existsSync(join(folder, dbviewsFolder));
  const files = hasFolder ? await listFiles(folder, `${dbviewsFolder}/**/*.{yaml,yml,sql}`, ignorePaths) : [];
  const drawnOn = [...manifest.parts, ...sourceParts];
  if (files.length === 0) return reportDuplicateNames(drawnOn, options.others);

  const macros = new Map<string, Template | BrokenFile>();
  for (const { sql: path = '' } of await listFiles(folder, `${macrosFolder}/**/*.sql`, ignorePaths)) {
    const part = pendingResource(undefined, path);
    const template = await tryReading(part, () => loadTemplate(folder, path));
    const [error] = part.findings.errors;
    const file = error ? { error, text: await loadText(folder, path).catch(() => '') } : template;
    if (file) macros.set(path.slice(macrosFolder.length + 1), file);
    drawnOn.push(part);
  }
  const { context: contextFile, parts: contextParts } = await readContextFile(folder);
  drawnOn.push(...contextParts);

  const { projectVariables, unusableConnections } = manifest;
  const shared: SharedFiles = {
    sources,
    macros,
    projectVariables,
    context: contextFile,
    lake: context.lake,
    unusableConnections,
    errors: {
      connections: firstError(manifest.parts),
      projectVariables: manifest.variablesError,
      sources: firstError(sourceParts),
      context: firstError(contextParts),
    },
  };
  const views = await Promise.all(files.map((each) => readDbview(each, shared, context)));
  return reportDuplicateNames([...drawnOn, ...views], options.others);
}

/** The data lake is the project's DuckDB, whichever engine a test makes the default. */
function lakeOf(project: ProjectContext): string {
  return project.driverOf(project.ownOlapConnector) === 'duckdb' ? project.ownOlapConnector : 'duckdb';
}

function firstError(parts: readonly PendingResource[]): SluiceError | undefined {
  return parts.flatMap(({ findings }) => findings.errors)[0];
}

function reportDuplicateNames(
  parts: PendingResource[],
  others: readonly PendingResource[],
): PendingResource[] {
  const seen = others.flatMap(({ draft }) => draft?.resource ?? []);
  for (const part of parts) {
    if (!part.draft) continue;
    const { kind, name, place } = part.draft.resource;
    const first = seen.find((each) => each.kind === kind && sameName(each.name, name));
    seen.push(part.draft.resource);
    if (!first) continue;
    const message = `the ${kind} "${name}" is already defined at ${formatPlace(first.place)}`;
    part.findings.errors.push(new SluiceError('project', message, { place }));
  }
  return parts;
}
