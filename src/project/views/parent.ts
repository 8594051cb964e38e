import { reportOf, type DifferenceReport } from '../../base/differences/register.ts';
import { SluiceError, type Place } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { MetricsView } from '../metrics-view.ts';
import { findByName, namesOf, sameName, type Named } from '../names.ts';
import type { SecurityRule } from '../resource.ts';
import type { Findings } from '../files/yaml-section.ts';
import { FieldNames } from './field-names.ts';
import { namesIn } from './selector.ts';
import { droppedPolicyFields, resolvePolicyNames } from './policy-names.ts';

/** The project's views by lower-case name; undefined for a file that does not parse. */
type Views = ReadonlyMap<string, MetricsView | undefined>;

/** Checks that a view's parent exists, and the names in its policy against the fields that it inherits. */
export function checkAgainstParent(view: MetricsView, views: Views, findings: Findings): MetricsView {
  if (!view.parent) return view;
  const { name, place } = view.parent;
  if (!views.has(name.toLowerCase())) {
    const others = [...views.values()].flatMap((each) => (each && each !== view ? [each.name] : []));
    const message = `the parent metrics view "${name}" does not exist${didYouMean(name, others)}`;
    findings.errors.push(new SluiceError('project', message, { place }));
  }

  const line = ancestry(view, views);
  if (line.at(-1)?.parent) return view;
  const names = line.flatMap(({ dimensions, measures }) => namesOf([...dimensions, ...measures]));
  const fields = new FieldNames('dimension or measure', names, findings);
  for (const field of [view.parent.dimensions, view.parent.measures].flatMap(namesIn))
    fields.reportCase(field, place);
  return resolvePolicyNames(view, line, findings);
}

/** What a view with a parent ends up with. */
interface Inherited {
  readonly dimensions: readonly Named[];
  readonly measures: readonly Named[];
  readonly security: readonly SecurityRule[] | undefined;
}

/** Reports what Rill makes of the fields that a view has taken. `lineage` is the view and its ancestors. */
export function inheritanceDifferences(
  lineage: readonly MetricsView[],
  { dimensions, measures, security }: Inherited,
): DifferenceReport<Place>[] {
  const [view, root] = [lineage[0], lineage.at(-1)];
  if (!view?.parent || !root) return [];
  const { place } = view.parent;
  const fields = [...dimensions, ...measures];
  const time = lineage.find(({ timeseries }) => timeseries !== undefined)?.timeseries ?? '';
  const taken = root.measures.filter(({ name }) => findByName(measures, name));
  const reports = taken.flatMap(({ name, requires, requiredDimensions, window }) => {
    // Rill settles the order of a window when it reads the file that has the measure.
    const order = window ? (window.order ?? [{ name: root.timeseries ?? '' }]) : [];
    const needed = [...requires, ...namesOf([...requiredDimensions, ...order])];
    const dropped = needed.find((each) => !findByName(fields, each));
    if (dropped !== undefined) return reportOf('child-needs', place, `"${name}" needs "${dropped}"`);
    const isReordered = window && !window.order && !sameName(time, root.timeseries ?? '');
    return isReordered ? reportOf('child-window', place, `the measure "${name}"`) : [];
  });
  // One field that is left out is often needed by many measures, so the first of each kind is enough.
  const firsts = reports.filter(
    (each, at) => reports.findIndex(({ difference }) => difference === each.difference) === at,
  );
  return [...firsts, ...droppedPolicyFields(view, security, fields)];
}

/** The view and its ancestors, as far as they exist and do not repeat. */
function ancestry(view: MetricsView, views: Views): MetricsView[] {
  const line = new Set([view]);
  for (const { parent } of line) {
    const next = parent && views.get(parent.name.toLowerCase());
    if (next) line.add(next);
  }
  return [...line];
}
