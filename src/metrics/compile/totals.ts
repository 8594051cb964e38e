import { namesOf } from '../../project/names.ts';
import type { Dialect } from '../../sql/dialect.ts';
import { carried, column, type Expression, type Select, sql } from '../../sql/tree.ts';
import {
  type PlannedCondition,
  emptyPlan,
  measureMetric,
  type PlannedOperand,
  type QueryPlan,
} from '../plan/plan.ts';
import { aggregate } from './aggregate.ts';
import { selectJoined } from './measure.ts';
import type { CompileScope } from './scope.ts';

/** Adds each `percent_of_total`: the measure over its ungrouped total, under the same filters. */
export function withTotals(scope: CompileScope, plan: QueryPlan, rows: Select): Select {
  const shares = plan.metrics.flatMap((metric) => (metric.kind === 'percent_of_total' ? [metric] : []));
  if (shares.length === 0) return rows;

  const totals = aggregate(scope, totalsPlan(plan), { range: scope.range });
  return selectJoined(scope, plan.groupings, {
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

/** Plans the totals that a query's percents are taken of. Each total is a column with its measure's name. */
export function totalsPlan({ metrics, where }: QueryPlan): QueryPlan {
  const totals = metrics.flatMap((each) =>
    each.kind === 'percent_of_total' ? measureMetric(each.measure) : [],
  );
  return {
    ...emptyPlan,
    metrics: totals,
    outputs: totals.map((field) => ({ name: field.key, label: field.key, field })),
    where: where && onWholeLists(where),
  };
}

/** Divides in floating point. As in Rill, a zero divisor gives an infinity, which shows as null but sorts as a number. */
export function ratio(dividend: Expression, divisor: Expression, dialect: Dialect): Expression {
  return (
    dialect.divide?.(dividend, divisor) ?? sql`${dialect.asFloat(dividend)} / ${dialect.asFloat(divisor)}`
  );
}

export function selectedNames(rows: Select): string[] {
  return rows.items === '*' ? [] : namesOf(rows.items);
}

/** The total selects no list, so a filter on one asks about any element and counts each row once. */
function onWholeLists(condition: PlannedCondition): PlannedCondition {
  if ('conditions' in condition) return { ...condition, conditions: condition.conditions.map(onWholeLists) };
  const subject = asWholeList(condition.subject);
  return 'other' in condition
    ? { ...condition, subject, other: asWholeList(condition.other) }
    : { ...condition, subject };
}

function asWholeList(operand: PlannedOperand): PlannedOperand {
  if (operand.kind === 'condition') return { ...operand, condition: onWholeLists(operand.condition) };
  return operand.kind === 'grouping' && operand.dimension.unnest
    ? { kind: 'dimension', dimension: operand.dimension }
    : operand;
}
