import {
  callsOf,
  decodeFile,
  readProject,
  readSourceFile,
  type Api,
  type MetricsView,
  type Model,
  type Place,
  type ProjectDefinition,
  type ReachedEvent,
  type SourceText,
} from '../../../src/index.ts';
import { ProjectFolder } from '../../suite/project-folder.ts';
import type { Suite, TestCase } from '../../suite/suite.ts';
import { markOf, type Mark } from './reach.ts';

export type Audited = Model | MetricsView | Api;

/** A project as one test finds it. Its own places are the project's; `locate` gives the user's. */
export interface AuditedProject {
  readonly definition: ProjectDefinition;
  readonly resources: readonly Audited[];
  locate(place: Place): Place;
  mark(what: ReachedEvent['what'], place: Place, outcome?: string): Mark;
  markOfResource(resource: Audited): Mark;
  /** A model that brings rows in from outside, and that a fixture stands in for: no test can reach it. */
  isReplacedSource(resource: Audited): boolean;
}

export async function readAuditedProject(suite: Suite, { setup, engine }: TestCase): Promise<AuditedProject> {
  const folder = await ProjectFolder.create(
    new Map([...setup.files].filter(([path]) => /\.(ya?ml|sql)$/.test(path))),
  );
  const options = { environment: suite.environment, variables: setup.variables, olap: engine };
  const definition = await readProject(folder.path, options).finally(() => folder.remove());
  const resources = definition.resources.filter(
    (each) => each.kind === 'model' || each.kind === 'metrics_view' || each.kind === 'api',
  );
  const lower = (names: readonly string[]) => new Set(names.map((name) => name.toLowerCase()));
  const models = lower(resources.filter(({ kind }) => kind === 'model').map(({ name }) => name));
  const fixtures = lower(Object.keys(setup.fixtures));

  const locate = (place: Place) => folder.locate(place) ?? place;
  const mark: AuditedProject['mark'] = (what, place, outcome) => markOf(what, locate(place), outcome);
  return {
    definition,
    resources,
    locate,
    mark,
    markOfResource: ({ kind, place }) => mark(kind === 'metrics_view' ? 'view' : kind, place),
    isReplacedSource: (resource) =>
      resource.kind === 'model' &&
      [resource.name, resource.output.table].some((name) => fixtures.has(name.toLowerCase())) &&
      !resource.reads.some((name) => models.has(name.toLowerCase())),
  };
}

/** The SQL that decides a model's or an API's rows, each with the connector that it runs on. */
export function queriesOf(resource: Audited): { source: SourceText; connector: string | undefined }[] {
  if (resource.kind === 'metrics_view') return [];
  return [
    ...(resource.kind === 'model'
      ? [{ source: resource.input.sql, connector: resource.input.connector }]
      : []),
    ...callsOf(resource).map(({ texts }) => ({ source: texts?.sql, connector: texts?.connector?.text })),
  ].flatMap(({ source, connector }) => (source ? [{ source, connector }] : []));
}

export function titleOf({ kind, name }: Pick<Audited, 'kind' | 'name'>): string {
  return `${{ model: 'model', metrics_view: 'metrics view', api: 'API' }[kind]} ${name}`;
}

/** Path -> text, for files that a report shows. The suite is as it was read, even if an update has followed. */
export async function readSources(
  paths: Iterable<string>,
  suites: readonly Suite[],
): Promise<Record<string, string>> {
  const sources: Record<string, string> = {};
  for (const path of new Set(paths)) {
    const suite = suites.find((each) => each.path === path);
    sources[path] = (suite ? decodeFile(suite.bytes, path) : await readSourceFile(path, path)).text;
  }
  return sources;
}
