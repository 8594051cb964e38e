// Druid answers a limited query on one dimension with its top N algorithm. That has a place of its own for NULL,
// and leaves out the rows in which a multi-value dimension has no value.
import type { Dialect } from '../../sql/dialect.ts';
import { column, type Ordering, sql } from '../../sql/tree.ts';
import { typeOfField } from '../plan/field-types.ts';
import { isComparison, type QueryPlan } from '../plan/plan.ts';
import { sortedSide } from './comparison.ts';
import { resultAlias } from './filter.ts';
import { hasWindow } from './measure.ts';

/** Whether Rill's SQL for this query holds a top N. Rill gives every query a limit. */
export function runsAsTopN(plan: QueryPlan, dialect: Dialect): boolean {
  const { groupings, sort, metrics } = plan;
  const [grouping] = groupings;
  if (!dialect.rill.approximates || !grouping || groupings.length > 1 || sort.length > 1) return false;
  // A comparison ranks the side that it is sorted by, before the join, if it has a limit.
  const ranksOneSide = plan.limit !== undefined && sortedSide(plan) !== undefined;
  const isJoined = plan.spine !== undefined || (metrics.some(isComparison) && !ranksOneSide);
  const isPlain = !plan.having && !plan.offset && plan.pivotOn.length === 0 && !isJoined;
  return isPlain && typeOfField(grouping)?.kind !== 'list';
}

/** Whether Sluice's SQL is that same top N, as long as nothing is added to its sort. A join or a window prevents it. */
export function isSameTopN(plan: QueryPlan, dialect: Dialect): boolean {
  const { groupings, metrics } = plan;
  return (
    runsAsTopN(plan, dialect) &&
    groupings.every((grouping) => typeOfField(grouping)?.kind === 'string') &&
    !metrics.some((metric) => isComparison(metric) || metric.kind === 'percent_of_total') &&
    !hasWindow(plan)
  );
}

/** Puts NULL where Rill's top N has it: first among the dimension's values, and last among a measure's. */
export function nullOrderings(plan: QueryPlan, dialect: Dialect): Ordering[] {
  const [first] = plan.sort;
  if (!first || !runsAsTopN(plan, dialect)) return [];
  const { field } = first.output;
  const isDimension = field.kind === 'grouping';
  if (isDimension && plan.metrics.some(isComparison)) return [];
  if (first.desc !== isDimension || (isDimension && typeOfField(field)?.kind === 'timestamp')) return [];
  return [{ expression: sql`${column(field.key, resultAlias)} IS NULL`, desc: isDimension }];
}
