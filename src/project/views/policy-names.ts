import { reportOf, type DifferenceReport } from '../../base/differences/register.ts';
import type { Place } from '../../base/errors.ts';
import { didYouMean, nearest } from '../../base/text/nearest.ts';
import type { Findings } from '../files/yaml-section.ts';
import type { MetricsView } from '../metrics-view.ts';
import { namesOf, sameName } from '../names.ts';
import type { FieldRule } from '../resource.ts';

/**
 * Gives the view with the names in its policy as the fields spell them, and warns of each name that does
 * nothing in Rill. `lineage` is the view and its ancestors.
 */
export function resolvePolicyNames(
  view: MetricsView,
  lineage: readonly MetricsView[],
  { warnings }: Findings,
): MetricsView {
  const names = fieldNamesOf(lineage);
  const security = view.security?.map((rule) => {
    if (rule.type !== 'field_access' || !rule.listed) return rule;
    const fields = rule.listed.map(({ name, place }) => {
      const field = name === '*' ? name : names.find((each) => sameName(each, name));
      // A misspelt exclusion still hides the field that it must mean, and is reported below as a leak.
      const meant = field ?? (rule.allow ? undefined : nearest(name, missedBy(rule, lineage)));
      const message = `the view has no dimension or measure "${name}", so the name does nothing`;
      if (meant === undefined) warnings.push({ message: message + didYouMean(name, names), place });
      return meant ?? name;
    });
    const resolved = rule.fields === 'all' ? rule : { ...rule, fields };
    // A name that fails to show its field breaks only the queries for that field, so they report it.
    if (!rule.allow) warnings.push(...inexactNames(resolved, lineage));
    return resolved;
  });
  return { ...view, security };
}

/** Reports each name in a resolved rule that covers a field in Sluice and none in Rill. */
export function inexactNames(rule: FieldRule, lineage: readonly MetricsView[]): DifferenceReport<Place>[] {
  const reports = missedBy(rule, lineage).flatMap((field) => inexactName(rule, field) ?? []);
  return [...new Map(reports.map((report) => [report.message, report])).values()];
}

/** Reports the name by which a rule covers a field in Sluice, given that it does not list the field exactly. */
export function inexactName(
  { allow, fields, listed = [] }: FieldRule,
  field: string,
): DifferenceReport<Place> | undefined {
  const entry = listed.find(({ name }, index) =>
    fields === 'all' ? name === '*' : sameName(fields[index] ?? name, field),
  );
  const subject = fields === 'all' ? "'*' in a list" : `"${entry?.name}" is not "${field}"`;
  return entry && reportOf(allow ? 'policy-include-case' : 'policy-name-case', entry.place, subject);
}

/** The fields that a rule does not list exactly, less the time dimension, which no policy hides. */
function missedBy({ listed = [] }: FieldRule, lineage: readonly MetricsView[]): string[] {
  const timeseries = lineage.find((each) => each.timeseries !== undefined)?.timeseries;
  return fieldNamesOf(lineage).filter((field) => field !== timeseries && !namesOf(listed).includes(field));
}

function fieldNamesOf(lineage: readonly MetricsView[]): string[] {
  return lineage.flatMap(({ timeseries, dimensions, measures }) => [
    ...namesOf([...dimensions, ...measures]),
    ...(timeseries === undefined ? [] : [timeseries]),
  ]);
}
