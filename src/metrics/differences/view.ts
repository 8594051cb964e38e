import type { Dialect } from '../../sql/dialect.ts';
import { hasIntervalFrame } from '../compile/measure.ts';
import type { View } from '../view/view.ts';
import type { Report } from './report.ts';

/** Reports what keeps Rill from building the view, and so fails every query on it. */
export function reportView({ base, dimensions, measures }: View, dialect: Dialect, report: Report): void {
  for (const { name, place, window } of measures) {
    if (!dialect.hasIntervalFrames && hasIntervalFrame(window?.frame))
      report('interval-frame', `the measure "${name}"`, place);
  }
  if (!dialect.aliasesShadowColumns) return;
  const computed = dimensions.filter(
    ({ name, expression, unnest }) => (unnest || expression !== undefined) && expression !== name,
  );
  for (const { name, place } of [...computed, ...measures]) {
    if (base.columns.has(name.toLowerCase())) report('field-named-like-column', `the field "${name}"`, place);
  }
}
