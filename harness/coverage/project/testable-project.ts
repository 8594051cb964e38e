import { decodeFile, readSourceFile, errorCode } from '../../../src/base/index.ts';
import type { Place, ReachedEvent, SourceText } from '../../../src/base/index.ts';
import { callsOf, readProject } from '../../../src/index.ts';
import type { Api, MetricsView, Model, ProjectDefinition, SecurityRule } from '../../../src/index.ts';
import { ProjectFolder } from '../../suite/project-folder.ts';
import type { Suite, TestCase } from '../../suite/suite.ts';
import type { StepResult } from '../../run/results.ts';

export type TestableResource = Model | MetricsView | Api;

/** The parsed project that a test starts from. Its places have paths relative to the project. */
export interface TestableProject {
  readonly definition: ProjectDefinition;
  readonly resources: readonly TestableResource[];
  /** Turns such a place into one in the user's own file, which may be the suite. */
  locate(place: Place): Place;
  coverageId(what: ReachedEvent['what'], place: Place, outcome?: string): CoverageId;
  resourceId(resource: TestableResource): CoverageId;
  /** True for a model that loads outside data and that a fixture replaces, so that no test can reach it. */
  isReplacedSource(resource: TestableResource): boolean;
}

export async function readTestableProject(
  suite: Suite,
  { setup, engine }: TestCase,
): Promise<TestableProject> {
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
  const idOf: TestableProject['coverageId'] = (what, place, outcome) =>
    coverageId(what, locate(place), outcome);
  return {
    definition,
    resources,
    locate,
    coverageId: idOf,
    resourceId: ({ kind, place }) => idOf(kind === 'metrics_view' ? 'view' : kind, place),
    isReplacedSource: (resource) =>
      resource.kind === 'model' &&
      [resource.name, resource.output.table].some((name) => fixtures.has(name.toLowerCase())) &&
      !resource.reads.some((name) => models.has(name.toLowerCase())),
  };
}

/** The SQL that decides a model's or an API's rows, each with the connector that it runs on. */
export function queriesOf(
  resource: TestableResource,
): { source: SourceText; connector: string | undefined }[] {
  if (resource.kind === 'metrics_view') return [];
  return [
    ...(resource.kind === 'model'
      ? [{ source: resource.input.sql, connector: resource.input.connector }]
      : []),
    ...callsOf(resource).map(({ texts }) => ({ source: texts?.sql, connector: texts?.connector?.text })),
  ].flatMap(({ source, connector }) => (source ? [{ source, connector }] : []));
}

export function resourceTitle({ kind, name }: Pick<TestableResource, 'kind' | 'name'>): string {
  return `${{ model: 'model', metrics_view: 'metrics view', api: 'API' }[kind]} ${name}`;
}

/** The text of each file that the items lie in, by path. A suite is given as it was before any update. */
export async function readSources(
  items: readonly { readonly place: Place }[],
  suites: readonly Suite[],
): Promise<Record<string, string>> {
  const sources: Record<string, string> = {};
  for (const path of new Set(items.map(({ place }) => place.path))) {
    const suite = suites.find((each) => each.path === path);
    sources[path] = (suite ? decodeFile(suite.bytes, path) : await readSourceFile(path, path)).text;
  }
  return sources;
}

/** The rules that the author wrote, less the "allow every field" that an `exclude` implies. */
export function rulesOf(resource: TestableResource): SecurityRule[] {
  const rules = resource.kind === 'model' ? [] : (resource.security ?? []);
  return rules.filter(
    (rule) => rule.type !== 'field_access' || !rule.allow || rule.fields !== 'all' || rule.condition,
  );
}

/** True if the rule applies to everyone, false if to nobody, and undefined if that depends on the caller. */
export function constantCondition({ condition }: SecurityRule): boolean | undefined {
  const text = condition?.text.trim().toLowerCase() ?? 'true';
  return text === 'true' || text === 'false' ? text === 'true' : undefined;
}

export function ruleTitle(rule: SecurityRule, { name }: TestableResource): string {
  if (rule.type === 'access') return `access to ${name}`;
  if (rule.type === 'row_filter') return `row filter of ${name}`;
  const fields = rule.fields === 'all' ? 'every field' : rule.fields.join(', ');
  return `${rule.allow ? 'inclusion' : 'exclusion'} of ${fields} in ${name}`;
}

/** Names a part of a project. A `reached` event and the parsed project give the same id for the same part. */
export type CoverageId = string;

export function coverageId(what: ReachedEvent['what'], place: Place, outcome?: string): CoverageId {
  return `${what} ${outcome ?? ''} ${place.line}:${place.column ?? 1} ${place.path}`;
}

/** A rule that fails to evaluate reports no outcome, so such a test is taken to reach all of the resource's rules. */
export function policyErrorId(resource: CoverageId): CoverageId {
  return `policy error ${resource}`;
}

export function reachedIds(steps: readonly StepResult[]): Set<CoverageId> {
  const coverageIds = new Set<CoverageId>();
  for (const { events, outcome } of steps) {
    const code = 'error' in outcome && errorCode(outcome.error);
    const policyFailed = code === 'policy_failed' || code === 'condition_failed';
    for (const event of events) {
      if (event.type !== 'reached') continue;
      const id = coverageId(event.what, event.place, event.outcome);
      coverageIds.add(id);
      if (policyFailed) coverageIds.add(policyErrorId(id));
    }
  }
  return coverageIds;
}
