import { decodeFile, readSourceFile, errorCode } from '../../../src/base/index.ts';
import type { Place, ReachedEvent, SourceText } from '../../../src/base/index.ts';
import { callsOf, readProject, securityRulesOf } from '../../../src/index.ts';
import type { Alert, Api, Canvas, Explore, MetricsView, Model } from '../../../src/index.ts';
import type { ProjectDefinition, Resource, SecurityRule } from '../../../src/index.ts';
import { ProjectFolder } from '../../suite/project-folder.ts';
import type { Suite, TestCase } from '../../suite/suite.ts';
import type { StepResult } from '../../run/results.ts';

export type TestableResource = Model | MetricsView | Api | Explore | Canvas | Alert;

/** For each kind that a test can reach: what people call it, and what a `reached` event does. */
const testableKinds = {
  model: { noun: 'model', what: 'model' },
  metrics_view: { noun: 'metrics view', what: 'view' },
  api: { noun: 'API', what: 'api' },
  explore: { noun: 'explore', what: 'dashboard' },
  canvas: { noun: 'canvas', what: 'dashboard' },
  alert: { noun: 'alert', what: 'alert' },
} as const;

function isTestable(resource: Resource): resource is TestableResource {
  return Object.hasOwn(testableKinds, resource.kind);
}

/** The parsed project that a test starts from. Its places have paths relative to the project. */
export interface TestableProject {
  readonly definition: ProjectDefinition;
  readonly resources: readonly TestableResource[];
  /** Turns such a place into one in the user's own file, which may be the suite. */
  locate(place: Place): Place;
  coverageId(what: ReachedEvent['what'], place: Place, outcome?: string): CoverageId;
  resourceId(resource: TestableResource): CoverageId;
  /** True for a model whose place a fixture takes, so that its own SQL does not run. */
  isReplaced(resource: TestableResource): boolean;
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
  const resources = definition.resources.filter(isTestable);
  const lower = (names: readonly string[]) => new Set(names.map((name) => name.toLowerCase()));
  const models = lower(resources.filter(({ kind }) => kind === 'model').map(({ name }) => name));
  const fixtures = lower(Object.keys(setup.fixtures));

  const isReplaced = (resource: TestableResource) =>
    resource.kind === 'model' &&
    [resource.name, resource.output.table].some((name) => fixtures.has(name.toLowerCase()));
  const locate = (place: Place) => folder.locate(place) ?? place;
  const idOf: TestableProject['coverageId'] = (what, place, outcome) =>
    coverageId(what, locate(place), outcome);
  return {
    definition,
    resources,
    locate,
    coverageId: idOf,
    resourceId: ({ kind, place }) => idOf(testableKinds[kind].what, place),
    isReplaced,
    isReplacedSource: (resource) =>
      isReplaced(resource) && !resource.reads.some((name) => models.has(name.toLowerCase())),
  };
}

/** The SQL that decides the rows of a model, an API or an alert, each with the connector that it runs on. */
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
  return `${testableKinds[kind].noun} ${name}`;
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
  return securityRulesOf(resource).filter(
    (rule) => rule.type !== 'field_access' || !rule.allow || rule.fields !== 'all' || rule.condition,
  );
}

/** True if the rule applies to everyone, false if to nobody, and undefined if that depends on the caller. */
export function constantCondition({ condition }: SecurityRule): boolean | undefined {
  const text = condition?.text.trim().toLowerCase() ?? 'true';
  return text === 'true' || text === 'false' ? text === 'true' : undefined;
}

export function ruleTitle(rule: SecurityRule, resource: TestableResource): string {
  const { kind, name } = resource;
  if (kind === 'explore' || kind === 'canvas') return `access to the ${resourceTitle(resource)}`;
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
