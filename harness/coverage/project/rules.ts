import type { SecurityRule } from '../../../src/index.ts';
import type { Audited } from './audited-project.ts';

/** The rules that the author wrote, less the "allow every field" that an `exclude` implies. */
export function rulesOf(resource: Audited): SecurityRule[] {
  const rules = resource.kind === 'model' ? [] : (resource.security ?? []);
  return rules.filter(
    (rule) => rule.type !== 'field_access' || !rule.allow || rule.fields !== 'all' || rule.condition,
  );
}

/** True or false for a rule that applies to everyone or to nobody. */
export function constantOf({ condition }: SecurityRule): boolean | undefined {
  const text = condition?.text.trim().toLowerCase() ?? 'true';
  return text === 'true' || text === 'false' ? text === 'true' : undefined;
}

export function ruleTitle(rule: SecurityRule, { name }: Audited): string {
  if (rule.type === 'access') return `access to ${name}`;
  if (rule.type === 'row_filter') return `row filter of ${name}`;
  const fields = rule.fields === 'all' ? 'every field' : rule.fields.join(', ');
  return `${rule.allow ? 'inclusion' : 'exclusion'} of ${fields} in ${name}`;
}
