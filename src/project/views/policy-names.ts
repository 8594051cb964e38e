import { reportOf, type DifferenceReport } from '../../base/differences/register.ts';
import type { Place } from '../../base/errors.ts';
import type { Findings } from '../files/yaml-section.ts';
import type { MetricsView } from '../metrics-view.ts';
import { findByName, namesOf, type Named } from '../names.ts';
import type { FieldRule, SecurityRule } from '../resource.ts';
import { FieldNames } from './field-names.ts';

/**
 * Checks that the fields in a view's policy exist, since an exclusion with a misspelt name would hide nothing.
 * Gives the view with those names as the fields spell them. `lineage` is the view and its ancestors.
 */
export function resolvePolicyNames(
  view: MetricsView,
  lineage: readonly MetricsView[],
  findings: Findings,
): MetricsView {
  const names = new FieldNames('dimension or measure', fieldNamesOf(lineage), findings);
  const security = view.security?.map((rule) => {
    if (rule.type !== 'field_access' || !rule.listed) return rule;
    const star = rule.listed.find(({ name }) => name === '*');
    if (star) {
      findings.warnings.push(reportOf('policy-unknown-field', star.place, "'*' in a list"));
      return rule;
    }
    // A name that fails to show its field breaks only the queries for that field, so they report it.
    if (!rule.allow) findings.warnings.push(...inexactNames(rule, lineage));
    return { ...rule, fields: rule.listed.map(({ name, place }) => names.check(name, place)) };
  });
  return { ...view, security };
}

/** Reports a field that a view's rules name, its parent's among them, and that the view did not take from its parent. */
export function droppedPolicyFields(
  { parent }: MetricsView,
  rules: readonly SecurityRule[] | undefined,
  fields: readonly Named[],
): DifferenceReport<Place>[] {
  const dropped = rules
    ?.flatMap((rule) => (rule.type === 'field_access' ? namesOf(rule.listed ?? []) : []))
    .find((name) => name !== '*' && !findByName(fields, name));
  return parent && dropped !== undefined
    ? [reportOf('policy-unknown-field', parent.place, `"${dropped}"`)]
    : [];
}

/** Reports each name in a rule that covers a field in Sluice, and none in Rill. */
export function inexactNames(rule: FieldRule, lineage: readonly MetricsView[]): DifferenceReport<Place>[] {
  // No policy hides the time dimension.
  const fields = fieldNamesOf(lineage).filter((field) => field !== timeseriesOf(lineage));
  return fields.flatMap((field) => inexactName(rule, field) ?? []);
}

/** Reports it if a rule lists a field only in another case. */
export function inexactName(
  { allow, listed = [] }: FieldRule,
  field: string,
): DifferenceReport<Place> | undefined {
  const entry = namesOf(listed).includes(field) ? undefined : findByName(listed, field);
  const id = allow ? 'policy-include-case' : 'policy-name-case';
  return entry && reportOf(id, entry.place, `"${entry.name}" is not "${field}"`);
}

function timeseriesOf(lineage: readonly MetricsView[]): string | undefined {
  return lineage.find((each) => each.timeseries !== undefined)?.timeseries;
}

function fieldNamesOf(lineage: readonly MetricsView[]): string[] {
  return lineage.flatMap(({ timeseries, dimensions, measures }) => [
    ...namesOf([...dimensions, ...measures]),
    ...(timeseries === undefined ? [] : [timeseries]),
  ]);
}
