import type { SecurityRule } from '../../../src/index.ts';
import type { TestableResource } from './testable-project.ts';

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
