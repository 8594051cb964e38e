import { stat } from 'node:fs/promises';
import { formatPlace, SluiceError } from '../base/errors.ts';
import { nestedApiDifferences } from './apis/differences.ts';
import { readApi } from './apis/read-api.ts';
import { connectorDifferences } from './connectors/connector-differences.ts';
import { readConnector } from './connectors/read-connector.ts';
import { readManifest, type LiveConnectors } from './dbviews/connections.ts';
import type { PendingResource } from './files/pending-resource.ts';
import { readDbviews } from './dbviews/read-dbviews.ts';
import { commonKeys, type Declaration } from './files/declaration.ts';
import { readDashboard, refuseAsRill, settleExploreNames } from './dashboards/read-dashboard.ts';
import { resourceId, linkResources, type ParsedResource } from './graph/link.ts';
import type { ModelOutput } from './model.ts';
import { readModel } from './models/read-model.ts';
import { readerDifferences } from './models/reader-differences.ts';
import { declareAll } from './files/declare-all.ts';
import { settlePlainNames } from './plain-names.ts';
import { reportRefusals } from './refusals.ts';
import type { ResourceDraft, ProjectContext } from './graph/table-reads.ts';
import type { BrokenResource, ProjectDefinition, Resource, ProjectWarning } from './resources.ts';
import type { Findings } from './files/yaml-section.ts';
import { readProjectSettings, type ProjectSettings } from './settings/project-settings.ts';
import { readView } from './views/read-view.ts';

export interface ReadProjectOptions {
  /** `dev` and `prod` turn on those overrides. */
  readonly environment: string;
  /** These override the variables of `rill.yaml`. */
  readonly variables?: Readonly<Record<string, string>> | undefined;
  /** The driver that serves as the default OLAP, whatever the project names. */
  readonly olap?: string | undefined;
  /** A test passes its secrets here, because a dbview's connection may take even its driver from one. */
  readonly liveness?: LiveConnectors | undefined;
}

/** The error for an unusable `rill.yaml`. It reads as the first problem, and holds them all. */
export class SettingsError extends SluiceError {
  readonly errors: readonly SluiceError[];

  constructor(first: SluiceError, errors: readonly SluiceError[]) {
    super('project', first.message, { place: first.place });
    this.errors = errors;
  }
}

/**
 * Parses a project's files, and connects to nothing. It throws only if the folder or `rill.yaml` is
 * unusable; any other problem makes one resource `broken`.
 */
export async function readProject(folder: string, options: ReadProjectOptions): Promise<ProjectDefinition> {
  if (!(await stat(folder).catch(() => undefined))?.isDirectory()) {
    throw new SluiceError('project', `there is no project folder at ${folder}`);
  }
  const { environment } = options;
  const general: Findings = { errors: [], warnings: [] };
  const settings = await readProjectSettings(folder, environment, general);
  const errors = sortErrors(general.errors);
  if (errors[0]) throw new SettingsError(errors[0], errors);

  const items = await declareAll({ folder, environment, settings }, general.warnings);
  reportDuplicates(items);
  const variables = { ...settings.variables, ...options.variables };
  const manifest = await readManifest(folder, variables, options.liveness ?? {});
  const connectors = [...settings.connectors, ...manifest.connectors];
  const project = draftAll(items, { ...settings, connectors, variables }, options);
  settlePlainNames(items);
  settleExploreNames(items);
  const { ignorePaths } = settings;
  items.push(
    ...(await readDbviews({ folder, variables, project, manifest, ignorePaths, connectors, others: items })),
  );

  const entries = items.flatMap(({ draft, findings }): ParsedResource[] =>
    draft ? [{ ...draft, findings }] : [],
  );
  const undrafted = items
    .filter(({ draft }) => !draft)
    .map(({ declaration }) => declaration.name.toLowerCase());
  const linked = linkResources(entries, new Set(undrafted));
  await reportRefusals(items, { ...settings, variables });
  items.forEach(refuseAsRill);
  const broken = brokenResources(items);

  const brokenIds = new Set(broken.map(({ kind, name }) => resourceId(kind, name)));
  const filed = new Set([...linked.values()].map(({ kind, name }) => resourceId(kind, name)));
  const listed = connectors.filter(({ kind, name }) => !filed.has(resourceId(kind, name)));
  const sound = [...listed, ...linked.values()].filter(
    ({ kind, name }) => !brokenIds.has(resourceId(kind, name)),
  );
  return withReportsAcrossFiles({
    olapConnector: project.olapConnector,
    ownOlapDriver: project.driverOf(project.ownOlapConnector),
    variables,
    mockUsers: settings.mockUsers,
    resources: sound,
    broken,
    warnings: [...general.warnings, ...items.flatMap(warningsOf)],
  });
}

/** Adds the differences from Rill that show only in how one resource uses another. */
function withReportsAcrossFiles(project: ProjectDefinition): ProjectDefinition {
  const reports = project.resources.flatMap((resource) =>
    [
      ...readerDifferences(resource, project),
      ...(resource.kind === 'api' ? nestedApiDifferences(resource.call, project, resource) : []),
    ].map((report) => ({ ...report, resource: { kind: resource.kind, name: resource.name } })),
  );
  return { ...project, warnings: [...project.warnings, ...reports, ...connectorDifferences(project)] };
}

/** Connectors come first, as SQL is read by its driver's syntax; then models, whose connectors views use. */
function draftAll(
  items: readonly PendingResource[],
  settings: ProjectSettings,
  { olap, environment }: ReadProjectOptions,
): ProjectContext {
  const drivers = new Map(settings.connectors.map(({ name, driver }) => [name.toLowerCase(), driver]));
  const outputs = new Map<string, ModelOutput>();
  const driverOf = (connector: string) => drivers.get(connector.toLowerCase()) ?? connector;
  const own = settings.olapConnector;
  const plainModelNames = items.filter((item) => kindOf(item) === 'model').map(plainNameOf);
  const context = (): ProjectContext => ({
    plainModelNames,
    environment,
    variables: settings.variables,
    theme: settings.theme,
    olapConnector: olap === undefined || driverOf(own) === olap ? own : olap,
    ownOlapConnector: own,
    driverOf,
    outputOf: (model) => outputs.get(model.toLowerCase()),
  });

  const rank = (item: PendingResource) => ['model', 'connector'].indexOf(kindOf(item));
  for (const item of items.toSorted((a, b) => rank(b) - rank(a))) {
    item.draft = 'section' in item.declaration ? draftOf(item.declaration, context()) : undefined;
    const resource = item.draft?.resource;
    if (resource?.kind === 'connector') {
      drivers.set(resource.name.toLowerCase(), resource.driver);
      const plain = plainNameOf(item).toLowerCase();
      if (!drivers.has(plain)) drivers.set(plain, resource.driver);
    }
    if (resource?.kind !== 'model') continue;
    for (const name of [resource.name, resource.plainName ?? resource.name])
      outputs.set(name.toLowerCase(), resource.output);
  }
  return context();
}

function draftOf(declaration: Declaration, project: ProjectContext): ResourceDraft | undefined {
  switch (declaration.kind) {
    case 'model':
    case 'source':
      return readModel(declaration, project);
    case 'metrics_view':
      return readView(declaration, project);
    case 'api':
      return readApi(declaration, project);
    case 'connector':
      return { resource: readConnector(declaration, commonKeys), reads: [] };
    case 'migration': {
      const { name, place, section } = declaration;
      section.differs('migration');
      return { resource: { kind: 'migration', name, place, reads: [] }, reads: [] };
    }
    default:
      return readDashboard(declaration, declaration.kind, project);
  }
}

function kindOf({ declaration: { kind } }: PendingResource): Resource['kind'] | 'unknown' {
  return kind === 'source' ? 'model' : (kind ?? 'unknown');
}

function plainNameOf({ declaration }: PendingResource): string {
  return 'section' in declaration ? declaration.plainName : declaration.name;
}

function reportDuplicates(items: readonly PendingResource[]): void {
  const firsts = new Map<string, Declaration>();
  for (const item of items) {
    if (!('section' in item.declaration)) continue;
    const { name, section } = item.declaration;
    const first = firsts.get(resourceId(kindOf(item), name));
    const noun = kindOf(item).replace('_', ' ');
    if (first)
      section.fail(`the ${noun} "${name}" is already defined at ${formatPlace(first.place)}`, 'name');
    else firsts.set(resourceId(kindOf(item), name), item.declaration);
  }
}

function brokenResources(items: readonly PendingResource[]): BrokenResource[] {
  return items
    .filter(({ findings }) => findings.errors.length > 0)
    .map((item) => ({
      kind: kindOf(item),
      name: item.declaration.name,
      plainName: item.draft?.resource.plainName,
      errors: sortErrors(item.findings.errors),
    }));
}

/** Sorts errors by line and drops repeats, because a key that is read twice fails twice. */
function sortErrors(errors: readonly SluiceError[]): SluiceError[] {
  const distinct = new Map(
    errors.map((error) => [`${error.place && formatPlace(error.place)} ${error.message}`, error]),
  );
  return [...distinct.values()].sort((a, b) => (a.place?.line ?? 0) - (b.place?.line ?? 0));
}

function warningsOf(item: PendingResource): ProjectWarning[] {
  const kind = kindOf(item);
  const resource = kind === 'unknown' ? undefined : { kind, name: item.declaration.name };
  const { errors, warnings } = item.findings;
  // A line that fails here needs no report that it fails under Rill too, and a key that is read twice warns twice.
  const failed = new Set(errors.map(({ place }) => place && formatPlace(place)));
  const distinct = new Map(
    warnings.map((warning) => [`${formatPlace(warning.place)} ${warning.message}`, warning]),
  );
  return [...distinct.values()]
    .filter(({ difference, place }) => !difference || !failed.has(formatPlace(place)))
    .map((warning) => ({ ...warning, resource }));
}
