// Reports the differences from Rill that arise only on some engines. Each check asks the dialect whether it applies.
import { compareGrains } from '../../time/grain.ts';
import type { Dialect } from '../../sql/dialect.ts';
import { hasIntervalFrame } from '../compile/measure.ts';
import { totalsPlan } from '../compile/totals.ts';
import { isWholeList } from '../plan/field-types.ts';
import { filteredDimensions, measuresOf, operandsOf, type Predicate, usageOfPlan } from '../plan/plan.ts';
import type { MetricsQuery } from '../query.ts';
import type { View, ViewDimension, ViewMeasure } from '../view/view.ts';
import { reportApproximations } from './approximation.ts';
import type { Report, Review } from './report.ts';

/** Reports what keeps Rill from building a view, and so fails every query on it. */
export function reportView(view: View, dialect: Dialect, report: Report): void {
  const { base, dimensions, measures } = view;
  for (const { name, place, window } of measures) {
    if (!dialect.hasIntervalFrames && hasIntervalFrame(window?.frame))
      report('interval-frame', `the measure "${name}"`, place);
  }
  // Rill tries a view with a time range, whose bounds are parameters.
  if (view.timeDimension) reportQuestionMarks([...dimensions, ...measures], dialect, report);

  if (!dialect.aliasesShadowColumns) return;
  const computed = dimensions.filter(
    ({ name, expression, unnest }) => (unnest || expression !== undefined) && expression !== name,
  );
  for (const { name, place } of [...computed, ...measures]) {
    if (base.columns.has(name.toLowerCase())) report('field-named-like-column', `the field "${name}"`, place);
  }
}

export function reportEngineFaults(query: MetricsQuery, review: Review): void {
  const { plan, dialect, report } = review;
  const { groupings, metrics, predicates } = usageOfPlan(plan);
  if (!review.view.timeDimension && (query.timeRange || predicates.length > 0)) {
    const measures = measuresOf(metrics);
    const dimensions = [
      ...groupings.map((each) => each.dimension),
      ...predicates.flatMap(filteredDimensions),
    ];
    reportQuestionMarks([...dimensions, ...measures], dialect, report);
  }
  if (dialect.rill.joinsListsToFilter) reportListFilters(review);
  reportFloorsInUtc(query, review);
  if (dialect.aliasesShadowColumns) reportShadowedColumns(review);
  if (dialect.rill.readsLookups) reportLookups(review);
  if (dialect.rill.approximates) reportApproximations(review);
  if (dialect.sortsOnlyGroups && plan.limit === 0 && plan.sort.length > 0) report('druid-limit-zero');
  if (dialect.rill.movesCalendarInUtc) reportCalendar(query, review);
}

function reportQuestionMarks(
  fields: readonly (ViewDimension | ViewMeasure)[],
  dialect: Dialect,
  report: Report,
): void {
  if (!dialect.rill.bindsQuotedQuestionMarks) return;
  for (const { name, place, expression = '' } of fields) {
    if (/(?<!\\)\?/.test(expression)) report('question-mark', `the field "${name}"`, place);
  }
}

function reportCalendar({ timeZone = 'UTC' }: MetricsQuery, { plan, view, report }: Review): void {
  const isInZone = !['', 'UTC', 'Etc/UTC'].includes(timeZone);
  const isMoved = {
    week: isInZone && view.firstDayOfWeek > 1,
    quarter: view.firstMonthOfYear % 3 !== 1,
    year: isInZone && view.firstMonthOfYear > 1,
  };
  for (const { grain } of usageOfPlan(plan).groupings) {
    if ((grain === 'week' || grain === 'quarter' || grain === 'year') && isMoved[grain])
      report('druid-calendar');
  }
}

function reportListFilters({ plan, report }: Review): void {
  const totals = totalsPlan(plan);
  const plans = totals.metrics.length > 0 ? [plan, totals] : [plan];
  for (const { kind, subject } of plans.flatMap((each) => usageOfPlan(each).predicates)) {
    if (kind !== 'in' && kind !== 'in_subquery' && isWholeList(subject))
      report('list-filter-rows', `the filter on "${subject.dimension.name}"`);
  }
}

function reportFloorsInUtc({ timeZone = 'UTC' }: MetricsQuery, { plan, dialect, report }: Review): void {
  if (!['', 'UTC', 'Etc/UTC'].includes(timeZone)) return;
  for (const { dimension, grain } of usageOfPlan(plan).groupings) {
    if (!grain) continue;
    const { kind, inRill } = dimension.valueType;
    const subject = `the dimension "${dimension.name}"`;
    const isWithinDay = compareGrains(grain, 'day') < 0;
    if (isWithinDay && kind === 'date' && !dialect.rill.floorsDatesToHours) report('date-floor', subject);
    if (!isWithinDay && inRill === 'zoned') report('column-zone', subject);
  }
}

/** Finds the selected dimensions that have the name of one column of the table, and the value of another. */
function reportShadowedColumns({ plan, view, report }: Review): void {
  for (const { name, field } of plan.outputs) {
    if (field.kind !== 'grouping' || !view.base.columns.has(name.toLowerCase())) continue;
    const { column, expression, lookup } = field.dimension;
    // An expression under its own name keeps the view from building, which is reported already.
    const isItself =
      expression === undefined
        ? (column ?? field.dimension.name).toLowerCase() === name.toLowerCase()
        : name === field.dimension.name;
    if (!isItself && !lookup) report('alias-hides-column', `the name "${name}"`);
  }
}

function reportLookups({ plan, report }: Review): void {
  const { metrics, predicates } = usageOfPlan(plan);
  for (const metric of metrics) {
    if (metric.kind === 'count_distinct' && metric.dimension.lookup)
      report('lookup-distinct', `the dimension "${metric.dimension.name}"`);
  }
  for (const predicate of predicates) {
    const dimension = 'dimension' in predicate.subject ? predicate.subject.dimension : undefined;
    if (dimension?.lookup && (dimension.lookup.defaultExpression !== undefined || !namesValues(predicate)))
      report('lookup-filter', `the filter on "${dimension.name}"`);
  }
}

/** Whether a filter matches only the values that it lists, none of which is blank, as a missing key's is. */
function namesValues(predicate: Predicate): boolean {
  const isListing =
    predicate.kind === 'in' ? !predicate.negated : predicate.kind === 'compare' && predicate.op === 'eq';
  return (
    isListing &&
    operandsOf(predicate)
      .slice(1)
      .every((each) => each.kind === 'value' && Boolean(each.value))
  );
}
