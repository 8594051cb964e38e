// Reports the differences from Rill on time that a query shows without any data.
import { reportOf, type DifferenceId } from '../base/differences/register.ts';
import type { Place } from '../base/errors.ts';
import type { MetricsQuery } from '../metrics/query.ts';
import { differencesOfFloors } from '../metrics/time/bucket-differences.ts';
import { checkTimeRange, differencesOfRange } from '../metrics/time/time-range.ts';
import { findValidResource, lineageOf } from '../project/lookup.ts';
import { evaluateTimeExpression } from '../time/expression/index.ts';
import type { Inspection } from './inspection.ts';

/** Expressions are tried at one fixed time, so that the same files always get the same reports. */
const sampleTime = Date.UTC(2024, 2, 15, 10, 30);

export function checkQueryTimes(query: MetricsQuery, place: Place, inspection: Inspection): void {
  const report = (id: DifferenceId) => inspection.differs(reportOf(id, place));
  const grains = query.dimensions.flatMap(({ floor }) => floor?.grain ?? []);
  differencesOfFloors(grains, calendarOfView(query.view, inspection).firstMonthOfYear).forEach(report);
  for (const range of [query.timeRange ?? {}, query.comparisonTimeRange ?? {}]) {
    checkTimeRange(range);
    differencesOfRange(range).forEach(report);
    if (range.expression !== undefined) checkExpression(range.expression, query, place, inspection);
  }
}

/** Throws if the expression is malformed. */
export function checkExpression(
  text: string,
  { view, timeZone }: Pick<MetricsQuery, 'view' | 'timeZone'>,
  place: Place,
  inspection: Inspection,
): void {
  const { differences, mistakes } = evaluateTimeExpression(text, {
    now: sampleTime,
    minTime: Date.UTC(2023, 0),
    maxTime: sampleTime,
    watermark: sampleTime,
    ...calendarOfView(view, inspection),
    smallestGrain: 'second',
    timeZone,
    zoneWins: 'clause',
  });
  for (const id of differences) inspection.differs(reportOf(id, place));
  for (const mistake of mistakes) inspection.warn(place, mistake);
}

function calendarOfView(name: string, { project }: Inspection) {
  const view = findValidResource(project, 'metrics_view', name);
  const lineage = view ? lineageOf(project, view) : [];
  const setting = (key: 'firstDayOfWeek' | 'firstMonthOfYear') =>
    lineage.find((each) => each[key])?.[key] ?? 1;
  return { firstDayOfWeek: setting('firstDayOfWeek'), firstMonthOfYear: setting('firstMonthOfYear') };
}
