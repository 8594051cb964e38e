import type { Place } from '../../base/errors.ts';
import { frameInSeconds } from '../compile/frame.ts';
import type { MetricsContext } from '../context.ts';
import { isWholeList } from '../plan/condition.ts';
import type { QueryPlan } from '../plan/plan.ts';
import { filteredDimensions, usageOfPlan } from '../plan/usage.ts';
import { withInputs } from '../view/view.ts';

/** Tells the observer which fields a query reaches, and where Rill would answer it otherwise. */
export function reportUsage(plan: QueryPlan, { observer, connection }: MetricsContext): void {
  if (!observer) return;
  const { groupings, metrics, predicates } = usageOfPlan(plan);
  const dimensions = new Set([
    ...groupings.map((grouping) => grouping.dimension),
    ...metrics.flatMap((metric) => ('dimension' in metric ? [metric.dimension] : [])),
    ...predicates.flatMap(filteredDimensions),
  ]);
  const measures = withInputs(metrics.flatMap((metric) => ('measure' in metric ? [metric.measure] : [])));
  for (const { place } of dimensions) observer({ type: 'reached', what: 'dimension', place });
  for (const { place } of measures) observer({ type: 'reached', what: 'measure', place });

  const { dialect } = connection;
  const warn = (place: Place, message: string) =>
    observer({ type: 'warning', place, message: `on ${dialect.syntax.name}, ${message}` });
  for (const { kind, subject } of predicates) {
    if (!dialect.rillJoinsListsToFilter || kind === 'in' || kind === 'in_subquery' || !isWholeList(subject))
      continue;
    const { name, place } = subject.dimension;
    warn(
      place,
      `Rill counts a row once for each element of "${name}" that this filter matches; Sluice counts it once`,
    );
  }
  for (const { name, place, window } of measures) {
    if (frameInSeconds(window?.frame, dialect))
      warn(place, `the INTERVAL in the frame of "${name}" is a Sluice addition, which fails under Rill`);
  }
}
