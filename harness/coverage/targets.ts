import type { Place, SecurityRule, SourceText } from '../../src/index.ts';
import { queriesOf, titleOf, type Audited, type AuditedProject } from './project/audited-project.ts';
import { armsAround, canBeBlank, outlineOf } from './project/outline.ts';
import type { Mark } from './project/reach.ts';
import { constantOf, rulesOf, ruleTitle } from './project/rules.ts';
import type { CoverageItem } from './report.ts';

/** Something that a test could reach. */
export interface Target extends Pick<CoverageItem, 'kind' | 'subject' | 'outcome'> {
  readonly mark: Mark;
  readonly place: Place;
  /** It may be out of every test's reach, and so counts only if one does reach it. */
  readonly optional?: boolean;
}

export function targetsOf(project: AuditedProject): Target[] {
  const sound = project.resources.flatMap((resource) => {
    const targets = [
      ...partsOf(resource, project),
      ...rulesOf(resource).flatMap((rule) => outcomesOf(rule, resource, project)),
      ...templatesOf(resource).flatMap((template) => branchesOf(template, project)),
    ];
    return project.isReplacedSource(resource)
      ? targets.map((each) => ({ ...each, optional: true }))
      : targets;
  });
  return [...sound, ...dbviewsOf(project), ...brokenOf(project)];
}

/** Each counts as a model, with the `if`s of its Jinja and of the macros. */
function dbviewsOf(project: AuditedProject): Target[] {
  const target = (kind: 'model' | 'branch', place: Place, subject: string, way?: string): Target => ({
    kind,
    subject,
    outcome: way && String(way === 'then'),
    mark: project.mark(kind, place, way),
    place: project.locate(place),
  });
  return project.definition.resources
    .filter((resource) => resource.kind === 'dbview')
    .flatMap(({ name, place, template, shared }) => [
      target('model', place, `dbview ${name}`),
      ...[template, ...shared.macros.values()]
        .flatMap((file) => ('branches' in file ? file.branches : []))
        .flatMap((at) => ['then', 'else'].map((way) => target('branch', at, '{% if … %}', way))),
    ]);
}

/** Or else breaking a file that no test reads would raise the coverage. */
function brokenOf(project: AuditedProject): Target[] {
  return project.definition.broken.flatMap(({ kind, name, errors }): Target[] => {
    const place = errors[0]?.place;
    if (!place || (kind !== 'model' && kind !== 'metrics_view' && kind !== 'api')) return [];
    const subject = `${titleOf({ kind, name })}, which does not parse`;
    const what = kind === 'metrics_view' ? 'view' : kind;
    return [{ kind: what, subject, mark: project.mark(what, place, 'broken'), place: project.locate(place) }];
  });
}

function partsOf(resource: Audited, project: AuditedProject): Target[] {
  const part = (kind: Exclude<Target['kind'], 'policy'>, place: Place, subject: string): Target => ({
    kind,
    subject,
    mark: project.mark(kind, place),
    place: project.locate(place),
  });
  if (resource.kind !== 'metrics_view') return [part(resource.kind, resource.place, titleOf(resource))];
  const { name: view, measures, dimensions, rollups } = resource;
  return [
    part('view', resource.place, titleOf(resource)),
    ...dimensions.map(({ name, place }) => part('dimension', place, `dimension ${view}.${name}`)),
    ...measures.map(({ name, place }) => part('measure', place, `measure ${view}.${name}`)),
    ...rollups.map(({ source, place }) => part('rollup', place, `rollup ${source.name} of ${view}`)),
  ];
}

/** Only those that can happen: `access: true` never denies. */
function outcomesOf(rule: SecurityRule, resource: Audited, project: AuditedProject): Target[] {
  const [applied, passed] = wordsFor(rule);
  const constant = constantOf(rule);
  const canPass = constant !== true || (rule.type === 'row_filter' && canBeBlank(outlineOf(rule.sql.text)));
  const target = (outcome: string, event: string): Target => ({
    kind: 'policy',
    subject: ruleTitle(rule, resource),
    outcome,
    mark: project.mark('rule', rule.place, event),
    place: project.locate(rule.place),
  });
  return [
    ...(constant === false ? [] : [target(applied, 'applied')]),
    ...(canPass ? [target(passed, 'passed')] : []),
  ];
}

function wordsFor(rule: SecurityRule): [applied: string, passed: string] {
  if (rule.type === 'row_filter') return ['filtered', 'unfiltered'];
  const [open, closed] = rule.type === 'access' ? ['allowed', 'denied'] : ['shown', 'hidden'];
  return rule.allow ? [open, closed] : [closed, open];
}

function templatesOf(resource: Audited): SourceText[] {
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

function branchesOf(source: SourceText, project: AuditedProject): Target[] {
  const outline = outlineOf(source.text);
  return outline.blocks
    .filter(({ fixed }) => !fixed)
    .flatMap(({ keyword, start, condition }) =>
      ['then', 'else'].map((way) => ({
        kind: 'branch',
        subject: `{{ ${keyword} ${source.text.slice(condition.start, condition.end).replace(/\s+/g, ' ')} }}`,
        outcome: String(way === 'then'),
        mark: project.mark('branch', source.placeAt(start), way),
        place: project.locate(source.placeAt(start)),
        optional: armsAround(outline, start).some(({ block }) => block.fixed),
      })),
    );
}
