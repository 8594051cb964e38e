import { z } from 'zod';
import { SluiceError, type Place, type SourceText } from '../base/errors.ts';
import { placedAt } from '../base/files/positioned.ts';
import { isRecord } from '../base/values/result.ts';
import type { FieldRule, SecurityRule } from './resource.ts';
import { YamlSection, type Findings } from './files/yaml-section.ts';

const ruleType = z.enum(['access', 'field_access', 'row_filter']);
const ruleAction = z.enum(['allow', 'deny']);

/** The rules of a resource's `security` block; undefined if it has none. */
export function readSecurity(resource: YamlSection): SecurityRule[] | undefined {
  const block = resource.mapping('security');
  if (!block) {
    if (resource.keys().includes('security') && !resource.has('security')) {
      resource.warn('"security" is empty, which leaves this open to everyone', 'security');
    }
    return undefined;
  }
  const rules: SecurityRule[] = [];

  const access = condition(block, 'access');
  if (access) rules.push({ type: 'access', allow: true, condition: access, place: block.place('access') });
  const sql = block.sourceText('row_filter');
  if (sql) rules.push({ type: 'row_filter', sql, condition: undefined, place: block.place('row_filter') });

  const included = fieldRules(block, 'include');
  const excluded = fieldRules(block, 'exclude');
  if (included.length === 0 && excluded.length > 0) {
    const place = block.place('exclude');
    rules.push({ type: 'field_access', allow: true, fields: 'all', condition: undefined, place });
  }
  const listed = block.items('rules').flatMap(([item]) => readRule(item));
  block.close();
  return [...rules, ...included, ...excluded, ...listed];
}

/** One entry of `rules`, as a caller's claims hold it. Throws its first problem. */
export function parseRule(data: unknown, place: Place): SecurityRule {
  const findings: Findings = { errors: [], warnings: [] };
  const [rule] = isRecord(data) ? readRule(new YamlSection(placedAt(data, place), findings)) : [];
  if (rule && findings.errors.length === 0) return rule;
  throw findings.errors[0] ?? new SluiceError('project', 'a rule must be a mapping with a "type"', { place });
}

function fieldRules(block: YamlSection, key: 'include' | 'exclude'): SecurityRule[] {
  return block.items(key).map(([item]) => {
    const rule = {
      condition: condition(item, 'if'),
      ...fieldsOf(item),
      place: item.place(),
    };
    if (!item.has('names')) item.lacks(`an entry of "${key}" needs "names": a list of fields, or '*'`);
    item.close();
    return { type: 'field_access', allow: key === 'include', ...rule };
  });
}

function readRule(item: YamlSection): SecurityRule[] {
  const type = item.get('type', ruleType);
  const base = { condition: condition(item, 'if'), place: item.place() };
  const action = item.get('action', ruleAction);
  const sql = item.sourceText('sql');
  const all = item.flag('all') ?? false;
  const fields = fieldsOf(item);

  const foreign = {
    access: ['sql', 'names', 'all'],
    field_access: ['sql'],
    row_filter: ['action', 'names', 'all'],
  };
  for (const key of type ? foreign[type] : []) {
    if (item.has(key)) item.fail(`a rule of type ${type} takes no "${key}"`, key);
  }
  if (all && item.list('names').length > 0) item.fail('a rule takes "names" or "all", not both', 'all');
  if (!item.has('type')) item.lacks('a rule needs "type": access, field_access or row_filter');
  else if (type === 'row_filter' && !sql) item.lacks('a row_filter rule needs "sql"');
  else if (type && type !== 'row_filter' && !item.has('action'))
    item.lacks('the rule needs "action": allow or deny');
  else if (type === 'field_access' && !all && !item.has('names'))
    item.lacks('the rule needs "names" or "all: true"');
  item.close();

  const allow = action === 'allow';
  if (type === 'access') return [{ type, allow, ...base }];
  if (type === 'field_access') return [{ type, allow, ...(all ? { fields: 'all' } : fields), ...base }];
  return type && sql ? [{ type, sql, ...base }] : [];
}

function fieldsOf(item: YamlSection): Pick<FieldRule, 'fields' | 'listed'> {
  const names = item.names('names') ?? [];
  const listed = names.map((name, index) => ({ name, place: item.place('names', index) }));
  const isStar = item.raw('names') === '*';
  return { fields: names.includes('*') ? 'all' : names, listed: isStar ? undefined : listed };
}

function condition(section: YamlSection, key: string): SourceText | undefined {
  const text = section.sourceText(key);
  if (text && /^(yes|no|on|off)$/i.test(text.text)) {
    section.fail(`"${key}" is an SQL condition; write true or false, not ${text.text}`, key);
  }
  return text;
}
