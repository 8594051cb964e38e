import { namesOf } from '../../project/names.ts';
import { authored, carried, column, select, sql, type Expression, type Select } from '../../sql/tree.ts';
import { measureMetric, emptyPlan } from '../plan/plan.ts';
import type { Grouping, Metric, QueryPlan, PlannedCondition, PlannedOperand } from '../plan/plan.ts';
import { withInputs } from '../view/view.ts';
import { measureExpression } from './measure.ts';
import { scan } from './scan.ts';
import type { CompileScope, ComparisonSide } from './scope.ts';
import { fillSpine } from './spine.ts';
import type { Dialect } from '../../sql/dialect.ts';

/**
 * Builds the SELECT that has a row for each group of one period. It aggregates first, then adds the spine's
 * missing rows, then wraps one SELECT for each depth of derived measures.
 */
export function aggregate(scope: CompileScope, plan: QueryPlan, side: ComparisonSide): Select {
  const { groupings } = plan;
  const measures = withInputs(
    plan.metrics.flatMap((metric) => ('measure' in metric ? [metric.measure] : [])),
  );
  const aggregates = [
    ...measures.filter((measure) => measure.depth === 0).map(measureMetric),
    ...plan.metrics.filter(({ kind }) => kind === 'count' || kind === 'count_distinct' || kind === 'uri'),
  ];

  let rows = scan(scope, {
    side,
    groupings,
    where: plan.where,
    groupBy: groupings.length,
    items: (valueOf) => [
      ...groupings.map((grouping) => ({ name: grouping.key, expression: valueOf(grouping) })),
      ...aggregates.map((metric) => ({ name: metric.key, expression: aggregateOf(metric, valueOf) })),
    ],
  });
  rows = fillSpine(scope, plan, side, rows, aggregates);

  const keys = [...groupings, ...aggregates].map((field) => field.key);
  const deepest = Math.max(0, ...measures.map((measure) => measure.depth));
  for (let depth = 1; depth <= deepest; depth++) {
    const derived = measures
      .filter((measure) => measure.depth === depth)
      .map((measure) => ({
        name: measure.name,
        expression: measureExpression(scope, measure, groupings, ({ key }) => column(key, '_inputs')),
      }));
    rows = select({
      items: [...carried(keys, '_inputs'), ...derived],
      from: { relation: rows, alias: '_inputs' },
    });
    keys.push(...namesOf(derived));
  }
  return rows;

  function aggregateOf(metric: Metric, valueOf: (grouping: Grouping) => Expression): Expression {
    if ('measure' in metric) return measureExpression(scope, metric.measure, groupings, valueOf);
    if (!('dimension' in metric)) return sql`count(*)`;

    const { dimension } = metric;
    if (metric.kind === 'uri') return sql`any_value(${authored(dimension.uri ?? 'NULL')})`;
    if (!dimension.unnest) return sql`count(DISTINCT ${dimension.sql})`;
    const selected = groupings.find((grouping) => grouping.dimension === dimension);
    return selected
      ? sql`count(DISTINCT ${valueOf(selected)})`
      : scope.dialect.countDistinctElements(dimension.sql);
  }
}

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
