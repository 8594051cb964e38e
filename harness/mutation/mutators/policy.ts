import type { PropertyPath, SourceText } from '../../../src/base/index.ts';
import { duckdbSyntax, significantTokens, type SecurityRule } from '../../../src/index.ts';
import {
  constantCondition,
  rulesOf,
  ruleTitle,
  policyErrorId,
} from '../../coverage/project/testable-project.ts';
import type { TestableResource } from '../../coverage/project/testable-project.ts';
import {
  elsePlaceholder,
  isBlank,
  outlineOf,
  type TemplateOutline,
  type TextRange,
} from '../../coverage/project/template-outline.ts';
import { negated, endOf, type SqlMutation } from './edits.ts';
import { draftOf, sqlDrafts, type MutantDraft, type MutablePart, type MutatorContext } from './draft.ts';

type Rule<Type extends SecurityRule['type']> = Extract<SecurityRule, { type: Type }>;

/** One rule, described twice, because its mutants differ in which tests can notice them. */
interface RuleParts {
  /** A mutant that loosens the rule is noticed only by a test whose caller the rule restricts. */
  readonly restricting: MutablePart;
  /** Any other mutant may be noticed by every test that evaluates the rule. */
  readonly any: MutablePart;
}

export function policyDrafts(resource: TestableResource, context: MutatorContext): MutantDraft[] {
  return rulesOf(resource).flatMap((rule) => {
    const parts = ruleParts(rule, resource, context);
    // DuckDB evaluates a rule's condition, whatever the project's engine.
    const inCondition = rule.condition
      ? sqlDrafts(parts.any, rule.condition, { ...context, syntax: duckdbSyntax }, true)
      : [];
    return [
      ...ruleDrafts(rule, parts, context),
      ...inCondition.map((draft) => ({ ...draft, missingRows: undefined })),
    ];
  });
}

function ruleParts(rule: SecurityRule, resource: TestableResource, { project }: MutatorContext): RuleParts {
  const ruleId = (outcome: string) => project.coverageId('rule', rule.place, outcome);
  const policyError = policyErrorId(project.resourceId(resource));
  const any: MutablePart = {
    resource,
    subject: ruleTitle(rule, resource),
    focus:
      rule.type === 'field_access' ? { on: 'visibility', names: namedBy(rule, resource) } : { on: 'rule' },
    policy: true,
    coverageIds: [ruleId('applied'), ruleId('passed'), policyError],
    missingTest: 'has a caller who is checked against this rule',
  };
  const effect = { access: 'turns away', row_filter: 'filters', field_access: 'hides a field from' }[
    rule.type
  ];
  const restricts = ruleId('allow' in rule && rule.allow ? 'passed' : 'applied');
  return {
    any,
    restricting: {
      ...any,
      coverageIds: [restricts, policyError],
      missingTest: `has a caller whom this rule ${effect}`,
    },
  };
}

function ruleDrafts(rule: SecurityRule, parts: RuleParts, context: MutatorContext): MutantDraft[] {
  if (rule.type === 'row_filter') return filterDrafts(rule, parts, context);
  if (rule.type === 'field_access') return fieldDrafts(rule, parts, context);
  const summary = rule.allow ? 'everyone is let in' : 'nobody is turned away';
  return lifted(rule, parts.restricting, { kind: 'open_access', summary }, context);
}

/** Disables a rule, so that it allows everyone or denies nobody. */
function lifted(
  rule: Rule<'access' | 'field_access'>,
  part: MutablePart,
  change: Pick<SqlMutation, 'kind' | 'summary'>,
  context: MutatorContext,
): MutantDraft[] {
  const { condition, allow, place } = rule;
  if (constantCondition(rule) === allow) return [];
  if (condition) {
    const edits = [{ ...whole(condition), text: String(allow) }] as const;
    return [draftOf(part, condition, { ...change, edits }, context)];
  }
  const file = context.fileOf(place);
  const keys = file.keysOf(place) ?? [];
  const text = file.withValue([...keys, 'action'], 'allow') ?? file.withValue([...keys, 'names'], '[]');
  return [{ ...part, ...change, place, text }];
}

function filterDrafts(
  { sql, place }: Rule<'row_filter'>,
  { restricting }: RuleParts,
  context: MutatorContext,
): MutantDraft[] {
  const outline = outlineOf(sql.text);
  const missingRows = 'a row that this caller must not see';
  const edits = [{ ...whole(sql), text: 'true' }] as const;
  const drop: SqlMutation = { kind: 'drop_row_filter', summary: 'every row shows', edits, missingRows };
  const inverses = alternatives(sql.text, outline, whole(sql)).flatMap(({ start, end }): SqlMutation[] => {
    // The bracket closes after the last token, so that a trailing comment does not swallow it.
    const last = significantTokens(outline.sql.slice(start, end), context.syntax).at(-1);
    const hasBlocks = outline.blocks.some((block) => block.start >= start && block.start < end);
    const range = trimmed(sql.text, { start, end: last && !hasBlocks ? start + endOf(last) : end });
    return [{ kind: 'invert_row_filter', summary: 'the other rows show', edits: negated(range, 'NOT') }];
  });
  return [
    { ...draftOf(restricting, sql, drop, context), place },
    ...inverses.map((change) => draftOf(restricting, sql, change, context)),
    ...sqlDrafts(restricting, sql, context, true),
  ];
}

/** The filters that a template chooses among. Each is inverted by itself, since `NOT ()` is no SQL. */
function alternatives(text: string, outline: TemplateOutline, range: TextRange): TextRange[] {
  if (isBlank(outline, range)) return [];
  const block = outline.blocks.find(({ start }) => start >= range.start && start < range.end);
  const isAlone =
    block?.keyword !== 'range' &&
    block &&
    isBlank(outline, { ...range, end: block.start }) &&
    isBlank(outline, { ...range, start: block.end });
  // An `else` branch starts with its own action.
  const start =
    outline.sql[range.start] === elsePlaceholder ? text.indexOf('}}', range.start) + 2 : range.start;
  if (!isAlone) return [{ ...range, start }];
  return outline.branches
    .filter((branch) => branch.block === block)
    .flatMap((branch) => alternatives(text, outline, branch));
}

function fieldDrafts(
  rule: Rule<'field_access'>,
  { restricting, any }: RuleParts,
  context: MutatorContext,
): MutantDraft[] {
  const { condition, fields, allow, place } = rule;
  const file = context.fileOf(place);
  const keys: PropertyPath = [...(file.keysOf(place) ?? []), 'names'];
  const shows = (
    names: readonly string[],
    summary: string,
    at: PropertyPath,
    text: string | undefined,
  ): MutantDraft => ({
    ...(allow ? any : restricting),
    focus: { on: 'visibility', names },
    kind: 'drop_exclusion',
    summary,
    place: file.yaml?.placeOf(at) ?? place,
    text,
  });
  const drafts: MutantDraft[] = [];
  if (allow || fields === 'all') {
    const summary = allow ? 'it applies to everyone' : 'it applies to nobody';
    drafts.push(...lifted(rule, restricting, { kind: 'drop_exclusion', summary }, context));
  } else if (constantCondition(rule) !== false) {
    for (const [index, name] of fields.entries()) {
      if (!isTime(any.resource, name))
        drafts.push(
          shows([name], `${name} is no longer hidden`, [...keys, index], file.withoutItem(keys, index)),
        );
    }
  }
  const others =
    allow && fields !== 'all' && constantCondition(rule) !== false ? leftOut(any.resource, fields) : [];
  if (others.length > 0)
    drafts.push(shows(others, 'every field is included', keys, file.withValue(keys, "'*'")));
  if (condition && constantCondition(rule) === undefined) {
    const edits = negated(whole(condition), 'NOT');
    const summary = 'its condition is inverted';
    drafts.push(draftOf(any, condition, { kind: 'invert_exclusion', summary, edits }, context));
  }
  return drafts;
}

/** The fields that neither this inclusion nor one for everyone names. */
function leftOut(resource: TestableResource, included: readonly string[]): string[] {
  const forEveryone = rulesOf(resource).flatMap((rule) =>
    rule.type === 'field_access' && constantCondition(rule) === true ? namedBy(rule, resource) : [],
  );
  return fieldsOf(resource).filter((name) => !included.includes(name) && !forEveryone.includes(name));
}

function namedBy({ fields }: Rule<'field_access'>, resource: TestableResource): readonly string[] {
  return fields === 'all' ? fieldsOf(resource) : fields;
}

function fieldsOf(resource: TestableResource): string[] {
  const fields = resource.kind === 'metrics_view' ? [...resource.measures, ...resource.dimensions] : [];
  return fields.map(({ name }) => name).filter((name) => !isTime(resource, name));
}

function isTime(resource: TestableResource, name: string): boolean {
  return resource.kind === 'metrics_view' && resource.timeseries?.toLowerCase() === name.toLowerCase();
}

function whole({ text }: SourceText): TextRange {
  return trimmed(text, { start: 0, end: text.length });
}

function trimmed(text: string, { start, end }: TextRange): TextRange {
  const part = text.slice(start, end);
  return { start: end - part.trimStart().length, end: start + part.trimEnd().length };
}
