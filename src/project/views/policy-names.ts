import { reportOf, type DifferenceReport } from '../../base/differences/register.ts';
import type { Place } from '../../base/errors.ts';
import type { Findings } from '../files/yaml-section.ts';
import { picks } from '../lookup.ts';
import type { MetricsView } from '../metrics-view.ts';
import { findByName, namesOf, sameName } from '../names.ts';
import type { FieldRule } from '../resource.ts';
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

  const { parent } = view;
  const rules = lineage.flatMap((each) => each.security ?? []);
  const dropped = rules
    .flatMap((rule) => (rule.type === 'field_access' ? namesOf(rule.listed ?? []) : []))
    .find((name) => !keeps(lineage, name));
  if (parent && dropped !== undefined)
    findings.warnings.push(reportOf('policy-unknown-field', parent.place, `"${dropped}"`));
  return { ...view, security };
}

/** Whether a view may still have a field of its oldest ancestor, as far as the selectors on the way tell. */
function keeps(lineage: readonly MetricsView[], name: string): boolean {
  const { dimensions = [], measures = [] } = lineage.at(-1) ?? {};
  const isMeasure = findByName(measures, name) !== undefined;
  if (sameName(name, timeseriesOf(lineage) ?? '') || !(isMeasure || findByName(dimensions, name)))
    return true;
  return lineage.every(
    ({ parent }) => !parent || picks(isMeasure ? parent.measures : parent.dimensions, name) !== false,
  );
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
