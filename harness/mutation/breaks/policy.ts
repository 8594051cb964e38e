import {
  duckdbSyntax,
  significantTokens,
  type Keys,
  type SecurityRule,
  type SourceText,
} from '../../../src/index.ts';
import type { Audited } from '../../coverage/project/audited-project.ts';
import { elseMark, isBlank, outlineOf, type Outline, type Span } from '../../coverage/project/outline.ts';
import { policyError } from '../../coverage/project/reach.ts';
import { constantOf, rulesOf, ruleTitle } from '../../coverage/project/rules.ts';
import { negated, type Break } from './break.ts';
import { draftOf, sqlDrafts, type Draft, type Site, type Surroundings } from './site.ts';
import { endOf } from './tokens.ts';

type Rule<Type extends SecurityRule['type']> = Extract<SecurityRule, { type: Type }>;

/** A rule's site, as it is for the tests that the rule holds back and for all that it meets. */
interface Sites {
  readonly restricting: Site;
  readonly any: Site;
}

export function policyDrafts(resource: Audited, around: Surroundings): Draft[] {
  return rulesOf(resource).flatMap((rule) => {
    const sites = sitesOf(rule, resource, around);
    // Conditions are DuckDB's, whatever the engine.
    const inCondition = rule.condition
      ? sqlDrafts(sites.any, rule.condition, { ...around, syntax: duckdbSyntax }, true)
      : [];
    return [
      ...ruleDrafts(rule, sites, around),
      ...inCondition.map((draft) => ({ ...draft, needs: undefined })),
    ];
  });
}

function sitesOf(rule: SecurityRule, resource: Audited, { project }: Surroundings): Sites {
  const mark = (outcome: string) => project.mark('rule', rule.place, outcome);
  const fields = rule.type === 'field_access' ? rule.fields : undefined;
  const any: Site = {
    resource,
    subject: ruleTitle(rule, resource),
    focus: fields
      ? { on: 'visibility', names: fields === 'all' ? fieldsOf(resource) : fields }
      : { on: 'rule' },
    policy: true,
    marks: [mark('applied'), mark('passed'), policyError(project.markOfResource(resource))],
    gap: 'comes under this rule',
  };
  const effect = { access: 'turns away', row_filter: 'filters', field_access: 'hides a field from' }[
    rule.type
  ];
  const restricts = mark('allow' in rule && rule.allow ? 'passed' : 'applied');
  return {
    any,
    restricting: {
      ...any,
      marks: [restricts, ...any.marks.slice(2)],
      gap: `has a caller whom this rule ${effect}`,
    },
  };
}

function ruleDrafts(rule: SecurityRule, sites: Sites, around: Surroundings): Draft[] {
  if (rule.type === 'row_filter') return filterDrafts(rule, sites, around);
  if (rule.type === 'field_access') return fieldDrafts(rule, sites, around);
  const summary = rule.allow ? 'everyone is let in' : 'nobody is turned away';
  return lifted(rule, sites.restricting, { kind: 'open_access', summary }, around);
}

/** The rule allows everyone, or denies nobody. */
function lifted(
  rule: Rule<'access' | 'field_access'>,
  site: Site,
  change: Pick<Break, 'kind' | 'summary'>,
  around: Surroundings,
): Draft[] {
  const { condition, allow, place } = rule;
  if (constantOf(rule) === allow) return [];
  if (condition)
    return [
      draftOf(site, condition, { ...change, edits: [{ ...whole(condition), text: String(allow) }] }, around),
    ];
  const file = around.fileOf(place);
  const keys = file.keysOf(place) ?? [];
  const text = file.withValue([...keys, 'action'], 'allow') ?? file.withValue([...keys, 'names'], '[]');
  return [{ ...site, ...change, place, text }];
}

function filterDrafts(
  { sql, place }: Rule<'row_filter'>,
  { restricting }: Sites,
  around: Surroundings,
): Draft[] {
  const outline = outlineOf(sql.text);
  const needs = 'a row that this caller must not see';
  const edits = [{ ...whole(sql), text: 'true' }] as const;
  const drop: Break = { kind: 'drop_row_filter', summary: 'every row shows', edits, needs };
  const inverses = alternatives(sql.text, outline, whole(sql)).flatMap(({ start, end }): Break[] => {
    // Up to the last token, so that a comment does not swallow the bracket.
    const last = significantTokens(outline.sql.slice(start, end), around.syntax).at(-1);
    const hasBlocks = outline.blocks.some((block) => block.start >= start && block.start < end);
    const span = trimmed(sql.text, { start, end: last && !hasBlocks ? start + endOf(last) : end });
    return [{ kind: 'invert_row_filter', summary: 'the other rows show', edits: negated(span, 'NOT') }];
  });
  return [
    { ...draftOf(restricting, sql, drop, around), place },
    ...inverses.map((change) => draftOf(restricting, sql, change, around)),
    ...sqlDrafts(restricting, sql, around, true),
  ];
}

/** The filters that a template chooses among. Each is inverted by itself, since `NOT ()` is no SQL. */
function alternatives(text: string, outline: Outline, span: Span): Span[] {
  if (isBlank(outline, span)) return [];
  const block = outline.blocks.find(({ start }) => start >= span.start && start < span.end);
  const isAlone =
    block?.keyword !== 'range' &&
    block &&
    isBlank(outline, { ...span, end: block.start }) &&
    isBlank(outline, { ...span, start: block.end });
  // An `else` arm starts with its own action.
  const start = outline.sql[span.start] === elseMark ? text.indexOf('}}', span.start) + 2 : span.start;
  if (!isAlone) return [{ ...span, start }];
  return outline.arms.filter((arm) => arm.block === block).flatMap((arm) => alternatives(text, outline, arm));
}

function fieldDrafts(rule: Rule<'field_access'>, { restricting, any }: Sites, around: Surroundings): Draft[] {
  const { condition, fields, allow, place } = rule;
  const file = around.fileOf(place);
  const keys: Keys = [...(file.keysOf(place) ?? []), 'names'];
  const shows = (names: readonly string[], summary: string, at: Keys, text: string | undefined): Draft => ({
    ...(allow ? any : restricting),
    focus: { on: 'visibility', names },
    kind: 'drop_exclusion',
    summary,
    place: file.yaml?.placeOf(at) ?? place,
    text,
  });
  const drafts: Draft[] = [];
  if (allow || fields === 'all') {
    drafts.push(
      ...lifted(
        rule,
        restricting,
        { kind: 'drop_exclusion', summary: allow ? 'it applies to everyone' : 'it applies to nobody' },
        around,
      ),
    );
  } else if (constantOf(rule) !== false) {
    for (const [index, name] of fields.entries()) {
      if (!isTime(any.resource, name))
        drafts.push(
          shows([name], `${name} is no longer hidden`, [...keys, index], file.withoutItem(keys, index)),
        );
    }
  }
  const others = allow && fields !== 'all' && constantOf(rule) !== false ? leftOut(any.resource, fields) : [];
  if (others.length > 0)
    drafts.push(shows(others, 'every field is included', keys, file.withValue(keys, "'*'")));
  if (condition && constantOf(rule) === undefined) {
    const edits = negated(whole(condition), 'NOT');
    const summary = 'it applies to the other callers';
    drafts.push(draftOf(any, condition, { kind: 'invert_exclusion', summary, edits }, around));
  }
  return drafts;
}

/** The fields that neither this inclusion nor one for everyone names. */
function leftOut(resource: Audited, included: readonly string[]): string[] {
  const forEveryone = rulesOf(resource).flatMap((rule) =>
    rule.type === 'field_access' && constantOf(rule) === true
      ? rule.fields === 'all'
        ? fieldsOf(resource)
        : rule.fields
      : [],
  );
  return fieldsOf(resource).filter((name) => !included.includes(name) && !forEveryone.includes(name));
}

/** Those that a rule can hide. */
function fieldsOf(resource: Audited): string[] {
  const fields = resource.kind === 'metrics_view' ? [...resource.measures, ...resource.dimensions] : [];
  return fields.map(({ name }) => name).filter((name) => !isTime(resource, name));
}

function isTime(resource: Audited, name: string): boolean {
  return resource.kind === 'metrics_view' && resource.timeseries?.toLowerCase() === name.toLowerCase();
}

function whole({ text }: SourceText): Span {
  return trimmed(text, { start: 0, end: text.length });
}

function trimmed(text: string, { start, end }: Span): Span {
  const part = text.slice(start, end);
  return { start: end - part.trimStart().length, end: start + part.trimEnd().length };
}
