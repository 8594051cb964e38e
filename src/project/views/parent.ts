import { SluiceError } from '../../base/errors.ts';
import { didYouMean } from '../../base/text/nearest.ts';
import type { MetricsView } from '../metrics-view.ts';
import { namesOf } from '../names.ts';
import type { Findings } from '../files/yaml-section.ts';
import { FieldNames } from './field-names.ts';
import { namesIn } from './selector.ts';
import { resolvePolicyNames } from './policy-names.ts';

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

/** The view and its ancestors, as far as they exist and do not repeat. */
function ancestry(view: MetricsView, views: Views): MetricsView[] {
  const line = new Set([view]);
  for (const { parent } of line) {
    const next = parent && views.get(parent.name.toLowerCase());
    if (next) line.add(next);
  }
  return [...line];
}
