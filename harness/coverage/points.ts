import type { Place, SourceText } from '../../src/base/index.ts';
import type { SecurityRule } from '../../src/index.ts';
import {
  queriesOf,
  resourceTitle,
  constantCondition,
  rulesOf,
  ruleTitle,
} from './project/testable-project.ts';
import type { TestableResource, TestableProject, CoverageId } from './project/testable-project.ts';
import { branchesAround, canBeBlank, oneLine, outlineOf } from './project/template-outline.ts';
import type { CoverageItem } from './report.ts';

/** One thing that coverage counts: a resource, a field, or one outcome of a rule or of a template's condition. */
export interface CoveragePoint extends Pick<CoverageItem, 'kind' | 'subject' | 'outcome'> {
  readonly coverageId: CoverageId;
  readonly place: Place;
  /** The point may be out of every test's reach, so it counts only if a test does reach it. */
  readonly optional?: boolean;
  /** The name of the model, if the point is one whose place a fixture takes. */
  readonly replacedModel?: string | undefined;
}

export function coveragePoints(project: TestableProject): CoveragePoint[] {
  const parsed = project.resources.flatMap((resource) => {
    const points = [
      ...partsOf(resource, project),
      ...rulesOf(resource).flatMap((rule) => outcomesOf(rule, resource, project)),
      ...templatesOf(resource).flatMap((template) => branchesOf(template, project)),
    ];
    // Whatever lies in a dashboard or an alert is counted under that kind, apart from the total.
    if (resource.kind === 'explore' || resource.kind === 'canvas' || resource.kind === 'alert')
      return points.map((each): CoveragePoint => ({
        ...each,
        kind: resource.kind === 'alert' ? 'alert' : 'dashboard',
      }));
    return project.isReplacedSource(resource) ? points.map((each) => ({ ...each, optional: true })) : points;
  });
  return [...parsed, ...dbviewsOf(project), ...brokenOf(project)];
}

/** `outcome` is spelt as in a `reached` event. */
function pointAt(
  project: TestableProject,
  kind: CoveragePoint['kind'],
  place: Place,
  subject: string,
  outcome?: string,
): CoveragePoint {
  const coverageId = project.coverageId(kind === 'policy' ? 'rule' : kind, place, outcome);
  return { kind, subject, coverageId, place: project.locate(place) };
}

function branchPoints(project: TestableProject, place: Place, subject: string): CoveragePoint[] {
  return [
    { ...pointAt(project, 'branch', place, subject, 'then'), outcome: 'true' },
    { ...pointAt(project, 'branch', place, subject, 'else'), outcome: 'false' },
  ];
}

/** A dbview counts as a model. Its branches are the `if`s of its own Jinja and of the macros. */
function dbviewsOf(project: TestableProject): CoveragePoint[] {
  return project.definition.resources
    .filter((resource) => resource.kind === 'dbview')
    .flatMap(({ name, place, template, shared }) => [
      pointAt(project, 'model', place, `dbview ${name}`),
      ...[template, ...shared.macros.values()]
        .flatMap((file) => ('branches' in file ? file.branches : []))
        .flatMap((at) => branchPoints(project, at, '{% if … %}')),
    ]);
}

/** A file that does not parse counts as missed. Otherwise breaking an untested file would raise the coverage. */
function brokenOf(project: TestableProject): CoveragePoint[] {
  return project.definition.broken.flatMap(({ kind, name, errors }) => {
    const place = errors[0]?.place;
    if (!place || !(kind === 'model' || kind === 'metrics_view' || kind === 'api' || kind === 'alert'))
      return [];
    const subject = `${resourceTitle({ kind, name })}, which does not parse`;
    return pointAt(project, kind === 'metrics_view' ? 'view' : kind, place, subject, 'broken');
  });
}

function partsOf(resource: TestableResource, project: TestableProject): CoveragePoint[] {
  const point = pointAt.bind(undefined, project);
  const title = resourceTitle(resource);
  if (resource.kind === 'explore' || resource.kind === 'canvas') return [];
  if (resource.kind === 'alert') {
    const outcomes = resource.disabled ? [] : ['fired', 'quiet'];
    return outcomes.map((outcome) => ({ ...point('alert', resource.place, title, outcome), outcome }));
  }
  if (project.isReplaced(resource))
    return [{ ...point('model', resource.place, title), replacedModel: resource.name }];
  if (resource.kind !== 'metrics_view') return [point(resource.kind, resource.place, title)];
  const { name: view, measures, dimensions, rollups } = resource;
  return [
    point('view', resource.place, title),
    ...dimensions.map(({ name, place }) => point('dimension', place, `dimension ${view}.${name}`)),
    ...measures.map(({ name, place }) => point('measure', place, `measure ${view}.${name}`)),
    ...rollups.map(({ source, place }) => point('rollup', place, `rollup ${source.name} of ${view}`)),
  ];
}

/** Lists only the outcomes that can happen. For example, `access: true` never denies. */
function outcomesOf(
  rule: SecurityRule,
  resource: TestableResource,
  project: TestableProject,
): CoveragePoint[] {
  const [applied, passed] = wordsFor(rule);
  const constant = constantCondition(rule);
  const canPass = constant !== true || (rule.type === 'row_filter' && canBeBlank(outlineOf(rule.sql.text)));
  const point = (event: string) => pointAt(project, 'policy', rule.place, ruleTitle(rule, resource), event);
  return [
    ...(constant === false ? [] : [{ ...point('applied'), outcome: applied }]),
    ...(canPass ? [{ ...point('passed'), outcome: passed }] : []),
  ];
}

function wordsFor(rule: SecurityRule): [applied: string, passed: string] {
  if (rule.type === 'row_filter') return ['filtered', 'unfiltered'];
  const [open, closed] = rule.type === 'access' ? ['allowed', 'denied'] : ['shown', 'hidden'];
  return rule.allow ? [open, closed] : [closed, open];
}

function templatesOf(resource: TestableResource): SourceText[] {
  const input = resource.kind === 'model' ? resource.input : undefined;
  return [
    ...queriesOf(resource).map(({ source }) => source),
    input?.preExec,
    input?.postExec,
    ...rulesOf(resource).flatMap((rule) => [rule.condition, 'sql' in rule ? rule.sql : undefined]),
  ].filter(
    (source): source is SourceText => source !== undefined && (source !== input?.sql || input.templating),
  );
}

function branchesOf(source: SourceText, project: TestableProject): CoveragePoint[] {
  const outline = outlineOf(source.text);
  return outline.blocks
    .filter(({ environmentOnly }) => !environmentOnly)
    .flatMap((block) => {
      const subject = `{{ ${block.keyword} ${oneLine(source.text, block.condition)} }}`;
      const optional = branchesAround(outline, block.start).some((outer) => outer.block.environmentOnly);
      return branchPoints(project, source.placeAt(block.start), subject).map((point) => ({
        ...point,
        optional,
      }));
    });
}
