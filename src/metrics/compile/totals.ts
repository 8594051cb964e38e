import { namesOf } from '../../project/names.ts';
import type { Dialect } from '../../sql/dialect.ts';
import { carried, column, type Expression, select, type Select, sql } from '../../sql/tree.ts';
import { type PlannedCondition, emptyPlan, type PlannedOperand, type QueryPlan } from '../plan/plan.ts';
import { aggregate } from './aggregate.ts';
import type { CompileScope } from './scope.ts';

/** Adds each `percent_of_total`: the measure over its ungrouped total, under the same filters. */
export function withTotals(scope: CompileScope, plan: QueryPlan, rows: Select): Select {
  const shares = plan.metrics.flatMap((metric) => (metric.kind === 'percent_of_total' ? [metric] : []));
  if (shares.length === 0) return rows;

  const ungrouped = { ...emptyPlan, metrics: shares, where: plan.where && onWholeLists(plan.where) };
  const totals = aggregate(scope, ungrouped, { range: scope.range });
  return select({
    items: [
      ...carried(selectedNames(rows), '_groups'),
      ...shares.map(({ key, measure }) => ({
        name: key,
        expression: ratio(column(measure.name, '_groups'), column(measure.name, '_total'), scope.dialect),
      })),
    ],
    from: { relation: rows, alias: '_groups' },
    join: { type: 'CROSS', source: { relation: totals, alias: '_total' }, on: [] },
  });
}

/** Divides in floating point on every engine, and gives NULL for a zero divisor. */
export function ratio(dividend: Expression, divisor: Expression, dialect: Dialect): Expression {
  return sql`${dialect.asFloat(dividend)} / nullif(${dialect.asFloat(divisor)}, 0)`;
}

export function selectedNames(rows: Select): string[] {
  return rows.items === '*' ? [] : namesOf(rows.items);
}

/** The total selects no list, so a filter on one asks about any element and counts each row once. */
function onWholeLists(condition: PlannedCondition): PlannedCondition {
  if ('conditions' in condition) return { ...condition, conditions: condition.conditions.map(onWholeLists) };
  const { subject } = condition;
  const list: PlannedOperand | undefined =
    subject.kind === 'grouping' && subject.dimension.unnest
      ? { kind: 'dimension', dimension: subject.dimension }
      : undefined;
  return list ? { ...condition, subject: list } : condition;
}
