import { namesOf } from '../../project/names.ts';
import { authored, carried, column, select, sql, type Expression, type Select } from '../../sql/tree.ts';
import { type Grouping, measureMetric, measuresOf, type Metric, type QueryPlan } from '../plan/plan.ts';
import { measureExpression } from './measure.ts';
import { scan } from './scan.ts';
import type { CompileScope, ComparisonSide } from './scope.ts';
import { fillSpine } from './spine.ts';

/**
 * Builds the SELECT that has a row for each group of one period. It aggregates first, then adds the spine's
 * missing rows, then wraps one SELECT for each depth of derived measures.
 */
export function aggregate(scope: CompileScope, plan: QueryPlan, side: ComparisonSide): Select {
  const { groupings } = plan;
  const measures = measuresOf(plan.metrics);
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
    // As in Rill, a list counts as one value, even if the query selects its elements.
    return sql`count(DISTINCT ${dimension.sql})`;
  }
}
